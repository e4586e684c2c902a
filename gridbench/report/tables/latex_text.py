"""Text in LaTeX: escaping it, and estimating its width in Times."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache

# In ems, the widest of each group in Times, bold or not. Other characters count as one em.
_WIDTHS = {
    **dict.fromkeys("ABCDGHKNOQRUVXYw<>≈\N{MINUS SIGN}", 0.78),
    **dict.fromkeys("EFLPSTZ", 0.67),
    **dict.fromkeys("+=", 0.57),
    **dict.fromkeys("0123456789Jabcdeghknopqsuvxyz_*†", 0.5),
    **dict.fromkeys("Ifrt()[]-/", 0.34),
    " ": 0.35,  # IEEEtran widens it.
    **dict.fromkeys(".,:;ijl", 0.27),
}


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return name.title() if letter.isupper() else name


# Each sign is followed by its command. None needs a package.
_MATHEMATICS = """
    ε varepsilon  ϵ epsilon  ϑ vartheta  ϕ phi  ς varsigma  \N{MICRO SIGN} mu  \N{INCREMENT} Delta
    \N{SCRIPT SMALL L} ell  ∇ nabla  ∂ partial  ∞ infty  ∑ sum  ∏ prod  √ surd  † dagger  ‡ ddagger
    ≈ approx  ≠ neq  ≡ equiv  ≤ leq  ≥ geq  ⩽ leq  ⩾ geq  ≪ ll  ≫ gg  \N{TILDE OPERATOR} sim
    ∝ propto  ≺ prec  ≻ succ  ⪯ preceq  ⪰ succeq  ± pm  ∓ mp  \N{MULTIPLICATION SIGN} times  ÷ div
    · cdot  ⋅ cdot  ∘ circ  \N{ASTERISK OPERATOR} ast  ⋆ star  ★ star  ⊕ oplus  ⊗ otimes  ¬ neg
    ∈ in  ∉ notin  ⊂ subset  ⊆ subseteq  \N{UNION} cup  ∩ cap  ∅ emptyset  ∀ forall  ∃ exists
    → rightarrow  ← leftarrow  ↑ uparrow  ↓ downarrow  ↔ leftrightarrow  ⇒ Rightarrow
"""
_SIGNS = {
    **{letter: _greek(letter) for letter in "αβγδζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"},
    **dict(re.findall(r"(\S) (\w+)", _MATHEMATICS)),
}
_ESCAPES = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # They would be arguments of the row end before.
    **{char: f"$\\{command}$" for char, command in _SIGNS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "\N{MINUS SIGN}": "$-$",
    "\N{PRIME}": "$'$",
    "°": r"$^\circ$",
}
# What pdflatex prints as it is: some letters and punctuation, and these accents on Latin letters.
_PRINTABLE = "ßæÆœŒøØłŁ¡¿§¶©®™£€…•\u2013\u2014\u2018\u2019\u201c\u201d"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"


@cache
def width_in_ems(text: str) -> float:
    return sum(_WIDTHS.get(char, 1) for char in text)


def as_printed(latex: str) -> str:
    r"""Guess what LaTeX prints, well enough to measure it.

    >>> as_printed(r"\textsc{A}-$p_{\alpha}$~\cite{deb}")
    'A-pw [00]'
    """
    latex = re.sub(r"\\cite\w*\{[^}]*\}", "[00]", latex)
    latex = re.sub(r"\\[A-Za-z]+(?=\{)", "", latex)
    return re.sub(r"[${}^_\\]", "", re.sub(r"\\[A-Za-z]+ ?", "w", latex)).replace("~", " ")


@cache
def _character(char: str) -> str | None:
    """Write one character as LaTeX. None if pdflatex would stop at it."""
    if char in _ESCAPES:
        return _ESCAPES[char]
    is_latin = char < "\u0180" and unicodedata.normalize("NFD", char).rstrip(_ACCENTS).isascii()
    if char.isprintable() and (is_latin or char in _PRINTABLE):
        return char
    kind = unicodedata.decomposition(char).partition(" ")[0]
    plain = unicodedata.normalize("NFKC", char)
    if kind in ("<super>", "<sub>", "<font>") and len(plain) == 1 and (inner := _character(plain)):
        script = {"<super>": "^", "<sub>": "_", "<font>": ""}[kind]
        return f"${script}{{{inner.strip('$')}}}$"
    return None


def escaped(text: str, raw: Mapping[str, str], unknown: dict[str, None]) -> str:
    """Write text so that LaTeX prints it as it is.

    `raw` gives the LaTeX for placeholders. Characters that pdflatex cannot print are kept, for
    other engines, and added to `unknown`.

    >>> print(escaped("∆p & ISDE⁺, k≥5", {}, {}))
    $\\Delta$p \\& ISDE$^{+}$, k$\\geq$5
    """
    pieces = []
    for char in unicodedata.normalize("NFC", " ".join(text.split())):
        if char not in raw and _character(char) is None:
            unknown[char] = None
        pieces.append(_character(char) or char)
    latex = re.sub("-(?=-)", "-{}", "".join(pieces)).replace("+/$-$", "$+$/$-$")
    return "".join(raw.get(char, char) for char in latex) if raw else latex

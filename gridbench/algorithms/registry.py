"""Algorithms by name. Each is imported when first asked for, so this module needs no numba."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from gridbench.names import find, resolve

if TYPE_CHECKING:
    from gridbench.search.algorithm import Algorithm


class BuiltIn(NamedTuple):
    module: str
    class_name: str
    printed_name: str


ALGORITHMS = {
    "pesa2": BuiltIn("pesa2", "Pesa2", "PESA-II"),
    "pesa2-dgg": BuiltIn("dgg", "Pesa2Dgg", "PESA-II+DGG"),
    "mopso": BuiltIn("mopso", "Mopso", "MOPSO"),
    "mopso-dgg": BuiltIn("dgg", "MopsoDgg", "MOPSO+DGG"),
    "nsga2": BuiltIn("nsga2", "Nsga2", "NSGA-II"),
    "moead": BuiltIn("moead", "Moead", "MOEA/D"),
    "ibea": BuiltIn("ibea", "Ibea", "IBEA"),
    "nsls": BuiltIn("nsls", "Nsls", "NSLS"),
    "grea": BuiltIn("grea", "Grea", "GrEA"),
    "eps-moea": BuiltIn("eps_moea", "EpsMoea", "ε-MOEA"),
    "poga": BuiltIn("poga", "Poga", "POGA"),
    "hype": BuiltIn("hype", "Hype", "HypE"),
    "msops": BuiltIn("msops", "Msops", "MSOPS"),
    "nsga2-gr": BuiltIn("nsga2_multimodal", "Gr", "NSGA-II-Gr"),
    "nsga2-gr-cddec": BuiltIn("nsga2_multimodal", "GrCdDec", "NSGA-II-Gr-CDdec"),
    "nsga2-gr-cdobj": BuiltIn("nsga2_multimodal", "GrCdObj", "NSGA-II-Gr-CDobj"),
    "nsga2-gr-cdws": BuiltIn("nsga2_multimodal", "GrCdWs", "NSGA-II-Gr-CDws"),
    "nsga2-cddec": BuiltIn("nsga2_multimodal", "CdDec", "NSGA-II-CDdec"),
    "nsga2-wscd": BuiltIn("nsga2_multimodal", "Wscd", "NSGA-II-WSCD"),
    "mo-ring-pso-scd": BuiltIn("ring_pso", "RingPso", "MO_Ring_PSO_SCD"),
    "hemoa-gd": BuiltIn("hemoa_gd", "HemoaGd", "HEMOA/GD"),
    "moead-de": BuiltIn("moead_de", "MoeadDe", "MOEA/D-DE"),
    "moead-m2m": BuiltIn("moead_m2m", "MoeadM2m", "MOEA/D-M2M"),
    "grrmopso": BuiltIn("grrmopso", "Grrmopso", "GrRMOPSO"),
    "sigma-mopso": BuiltIn("sigma_mopso", "SigmaMopso", "σ-MOPSO"),  # noqa: RUF001
    "cd-mopso": BuiltIn("cd_mopso", "CdMopso", "CD-MOPSO"),
    "d2mopso": BuiltIn("d2mopso", "D2mopso", "D²MOPSO"),
    "nsga3": BuiltIn("nsga3", "Nsga3", "NSGA-III"),
    "rvea": BuiltIn("rvea", "Rvea", "RVEA"),
    "spea2": BuiltIn("spea2", "Spea2", "SPEA2"),
    "spea2-sde": BuiltIn("spea2", "Spea2Sde", "SPEA2+SDE"),
    "sms-emoa": BuiltIn("sms_emoa", "SmsEmoa", "SMS-EMOA"),
    "age-moea": BuiltIn("age_moea", "AgeMoea", "AGE-MOEA"),
    "smpso": BuiltIn("smpso", "Smpso", "SMPSO"),
    "paes": BuiltIn("paes", "Paes", "PAES"),
    "vaea": BuiltIn("vaea", "Vaea", "VaEA"),
    "ar-moea": BuiltIn("ar_moea", "ArMoea", "AR-MOEA"),
    "dn-nsga2": BuiltIn("dn_nsga2", "DnNsga2", "DN-NSGA-II"),
    "cpdea": BuiltIn("cpdea", "Cpdea", "CPDEA"),
    "hrea": BuiltIn("hrea", "Hrea", "HREA"),
    "gde3": BuiltIn("gde3", "Gde3", "GDE3"),
    "adap-mode": BuiltIn("adap_mode", "AdapMode", "Adap-MODE"),
    "ccmo": BuiltIn("ccmo", "Ccmo", "CCMO"),
    "ctaea": BuiltIn("ctaea", "Ctaea", "C-TAEA"),
    "pps": BuiltIn("pps", "Pps", "PPS"),
}

# Headings in the papers' tables that do not fold to an id.
_ALIASES = {"NLS": "nsls", "sMOPSO": "sigma-mopso", "MOPSO-CD": "cd-mopso", "e-MOEA": "eps-moea"}


def find_algorithm(name: str) -> "tuple[str, type[Algorithm]]":
    """Return an algorithm's id and its class, given any spelling of its name."""
    from gridbench.algorithms.pymoo import find_pymoo
    from gridbench.problems.pymoo import PREFIX

    if name.lower().startswith(PREFIX):
        return find_pymoo(name)
    alias = find(name, _ALIASES)
    canonical = _ALIASES[alias] if alias else resolve(name, ALGORITHMS, "algorithm")
    entry = ALGORITHMS[canonical]
    kind = getattr(import_module(f"gridbench.algorithms.{entry.module}"), entry.class_name)
    kind.display_name = entry.printed_name
    return canonical, kind


def get_algorithm(name: str) -> "type[Algorithm]":
    """Return a built-in algorithm's class, to subclass or to give to `minimize`.

    >>> get_algorithm("NSGA-II").display_name
    'NSGA-II'
    """
    return find_algorithm(name)[1]

"""Algorithms by name. Each is imported when first asked for."""

from importlib import import_module

from gridbench.algorithms.pymoo import find_pymoo
from gridbench.names import find, resolve
from gridbench.problems.pymoo import PREFIX
from gridbench.search.algorithm import Algorithm

ALGORITHMS = {
    "pesa2": "pesa2:Pesa2",
    "pesa2-dgg": "dgg:Pesa2Dgg",
    "mopso": "mopso:Mopso",
    "mopso-dgg": "dgg:MopsoDgg",
    "nsga2": "nsga2:Nsga2",
    "moead": "moead:Moead",
    "ibea": "ibea:Ibea",
    "nsls": "nsls:Nsls",
    "grea": "grea:Grea",
    "eps-moea": "eps_moea:EpsMoea",
    "poga": "poga:Poga",
    "hype": "hype:Hype",
    "msops": "msops:Msops",
    "nsga2-gr": "nsga2_multimodal:Gr",
    "nsga2-gr-cddec": "nsga2_multimodal:GrCdDec",
    "nsga2-gr-cdobj": "nsga2_multimodal:GrCdObj",
    "nsga2-gr-cdws": "nsga2_multimodal:GrCdWs",
    "nsga2-cddec": "nsga2_multimodal:CdDec",
    "nsga2-wscd": "nsga2_multimodal:Wscd",
    "mo-ring-pso-scd": "ring_pso:RingPso",
    "hemoa-gd": "hemoa_gd:HemoaGd",
    "moead-de": "moead_de:MoeadDe",
    "moead-m2m": "moead_m2m:MoeadM2m",
    "grrmopso": "grrmopso:Grrmopso",
    "sigma-mopso": "sigma_mopso:SigmaMopso",
    "cd-mopso": "cd_mopso:CdMopso",
    "d2mopso": "d2mopso:D2mopso",
    "nsga3": "nsga3:Nsga3",
    "rvea": "rvea:Rvea",
    "spea2": "spea2:Spea2",
    "spea2-sde": "spea2:Spea2Sde",
    "sms-emoa": "sms_emoa:SmsEmoa",
    "age-moea": "age_moea:AgeMoea",
    "smpso": "smpso:Smpso",
    "paes": "paes:Paes",
}

# Headings in the papers' tables that do not fold to an id.
_ALIASES = {"NLS": "nsls", "sMOPSO": "sigma-mopso", "MOPSO-CD": "cd-mopso", "e-MOEA": "eps-moea"}


def find_algorithm(name: str) -> tuple[str, type[Algorithm]]:
    """The canonical name, and the class."""
    if name.lower().startswith(PREFIX):
        return find_pymoo(name)
    alias = find(name, _ALIASES)
    canonical = _ALIASES[alias] if alias else resolve(name, ALGORITHMS, "algorithm")
    module, class_name = ALGORITHMS[canonical].split(":")
    return canonical, getattr(import_module(f"gridbench.algorithms.{module}"), class_name)


def get_algorithm(name: str) -> type[Algorithm]:
    """A built-in algorithm's class, to subclass or to give to `minimize`.

    >>> get_algorithm("NSGA-II").display_name
    'NSGA-II'
    """
    return find_algorithm(name)[1]

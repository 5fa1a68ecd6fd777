"""The bundled algorithms by name. Reading this list imports none of them, nor NumPy."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Algorithm:
    """Where an algorithm is, and how tables, figures and the docs name and credit it."""

    function: str  # "module:function", relative to orpd.algorithms
    label: str
    source: str
    objectives: Literal[1, 2] = 1
    stand_in: str = ""  # what we defined ourselves because its definition was not found


_LI = "Li, Li and Duan, Information Technology Journal"
_MOVES = "the control-bus and voltage-correction moves are ours: Iba (1994) was not found"

CATALOGUE: dict[str, Algorithm] = {
    "mvmo": Algorithm("mvmo:mvmo", "MVMO", "Nakawiro, Erlich and Rueda (2011)"),
    "pso": Algorithm("pso:pso", "PSO", "Clerc, Standard PSO 2007"),
    "de": Algorithm("de:current_to_best", "DE", "Price, Storn and Lampinen (2005)"),
    "jade": Algorithm("jade:jade", "JADE", "Zhang and Sanderson (2009)"),
    "jade-vps": Algorithm(
        "jade:jade_vps",
        "JADE-vPS",
        "named by Nakawiro, Erlich and Rueda (2011)",
        stand_in="the rule that varies the population size is ours: its source was not found",
    ),
    "de-rand": Algorithm("de:rand", "DE/rand/1/bin", "Storn and Price (1997)"),
    "ede": Algorithm("ede:ede", "EDE", "Lenin, Enriched differential evolution algorithm"),
    "bes": Algorithm("bes:bes", "BES", "Gomes and Saavedra, An extended evolution strategy"),
    "ep": Algorithm("ep:ep", "EP", "Lai and Ma (1997), as run by Gomes and Saavedra"),
    "ep-planning": Algorithm("ep_planning:ep_planning", "EP (planning)", "Ma and Lai (1996)"),
    "bfgs": Algorithm("bfgs:bfgs", "BFGS", "Nocedal and Wright (2006)"),
    "spea": Algorithm("spea:spea", "SPEA", "Zitzler and Thiele (1999)", 2),
    "spea2": Algorithm("spea2:spea2", "SPEA2", "Zitzler, Laumanns and Thiele (2001)", 2),
    "spea2-plus": Algorithm(
        "spea2_plus:spea2_plus", "SPEA2+", "Kim, Hiroyasu, Miki and Watanabe (2004)", 2
    ),
    "ispea": Algorithm("spea:ispea", "ISPEA", _LI, 2, _MOVES),
    "ispea2": Algorithm("spea2:ispea2", "ISPEA2", _LI, 2, _MOVES),
    "ispea2-plus": Algorithm("spea2_plus:ispea2_plus", "ISPEA2+", _LI, 2, _MOVES),
    "nsga2": Algorithm("nsga2:nsga2", "NSGA-II", "Deb, Pratap, Agarwal and Meyarivan (2002)", 2),
    "l-shade": Algorithm("l_shade:l_shade", "L-SHADE", "Tanabe and Fukunaga (2014)"),
    "cma-es": Algorithm("cma_es:cma_es", "CMA-ES", "Hamano, Saito, Nomura and Shirakawa (2022)"),
    "ga": Algorithm("ga:ga", "GA", "Deb and Agrawal (1995)"),
    "clpso": Algorithm("clpso:clpso", "CLPSO", "Liang, Qin, Suganthan and Baskar (2006)"),
    "harmony": Algorithm("harmony:harmony", "Harmony search", "Geem, Kim and Loganathan (2001)"),
    "big-bang": Algorithm("big_bang:big_bang", "BB-BC", "Erol and Eksin (2006)"),
    "cuckoo": Algorithm("cuckoo:cuckoo", "Cuckoo search", "Yang and Deb (2009)"),
    "bbo": Algorithm("bbo:bbo", "BBO", "Simon (2008)"),
    "slp": Algorithm("slp:slp", "SLP", "Griffith and Stewart (1961)"),
    "gwo": Algorithm("gwo:gwo", "GWO", "Mirjalili, Mirjalili and Lewis (2014)"),
    "woa": Algorithm("woa:woa", "WOA", "Mirjalili and Lewis (2016)"),
    "tlbo": Algorithm("tlbo:tlbo", "TLBO", "Rao, Savsani and Vakharia (2011)"),
    "jaya": Algorithm("jaya:jaya", "Jaya", "Rao (2016)"),
    "gsa": Algorithm("gsa:gsa", "GSA", "Rashedi, Nezamabadi-pour and Saryazdi (2009)"),
}

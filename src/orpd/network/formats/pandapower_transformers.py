"""pandapower's transformers as branches, by the equations of its documentation."""

import cmath
import math
from dataclasses import dataclass, replace

from orpd.network import columns as c
from orpd.network.formats.builder import CaseBuilder, star_impedances
from orpd.network.formats.pandapower_tables import Element

_SIDES = ("hv", "mv", "lv")


@dataclass(frozen=True)
class Transformer:
    """Two windings. The impedance and the magnetising admittance are in pu of its own rating."""

    mva: float
    hv_kv: float
    lv_kv: float
    impedance: complex
    magnetising: complex
    shift: float

    def tapped(self, own: Element, prefix: str, side: str, at_star: bool = False) -> "Transformer":
        """With the tap changer `tap` or `tap2` on the side hv or lv."""
        kind = own.raw(f"{prefix}_changer_type")
        if f"{prefix}_changer_type" not in own:  # before pandapower 3
            kind = "Ideal" if own(f"{prefix}_phase_shifter", 0) else "Ratio"
        steps = own(f"{prefix}_pos", math.nan) - own(f"{prefix}_neutral", math.nan)
        if kind not in ("Ratio", "Symmetrical", "Ideal") or math.isnan(steps):
            return self
        size, degrees = own(f"{prefix}_step_percent", 0) / 100, own(f"{prefix}_step_degree", 0)
        if kind == "Ideal":
            turn = math.radians(steps * degrees) or 2 * math.asin(steps * size / 2)
            factor = cmath.rect(1, turn)
        else:
            factor = 1 + steps * cmath.rect(size, math.radians(degrees))
            factor = 1 / factor if at_star else factor
        shift = math.degrees(cmath.phase(factor))
        if side == "hv":
            return replace(self, hv_kv=self.hv_kv * abs(factor), shift=self.shift + shift)
        return replace(self, lv_kv=self.lv_kv * abs(factor), shift=self.shift - shift)

    def add(self, case: CaseBuilder, ends: tuple[int, int], own: Element, live: bool) -> None:
        """The T model becomes the equivalent π."""
        hv, lv = (case.bus(bus)[c.BASE_KV] for bus in ends)
        mva = self.mva * own("parallel", 1)
        to_system = case.base_mva / mva * (self.lv_kv / lv) ** 2
        z, y = self.impedance * to_system, self.magnetising / to_system
        shares = own("leakage_resistance_ratio_hv", 0.5), own("leakage_reactance_ratio_hv", 0.5)
        first = complex(z.real * shares[0], z.imag * shares[1])
        series = z + first * (z - first) * y
        at_hv, at_lv = (z - first) * y / series, first * y / series
        rating = mva * own("df", 1) * own("max_loading_percent", 100) / 100
        ratio = (self.hv_kv / hv) / (self.lv_kv / lv)
        case.add_branch(ends, series, at_hv + at_lv, ratio, self.shift, (rating, 0, 0), live)
        if shares != (0.5, 0.5):
            case.add_end_shunts((at_hv - at_lv) / 2 / ratio**2, (at_lv - at_hv) / 2)


def two_windings(own: Element) -> Transformer:
    mva, impedance = own("sn_mva"), _impedance(own("vk_percent"), own("vkr_percent"))
    kv = own("vn_hv_kv"), own("vn_lv_kv")
    found = Transformer(mva, *kv, impedance, _magnetising(own, mva), own("shift_degree", 0))
    for prefix in ("tap", "tap2"):
        if (side := own.raw(f"{prefix}_side")) in ("hv", "lv"):
            found = found.tapped(own, prefix, side)
    return found


def three_windings(own: Element) -> list[Transformer]:
    """From the hv bus to the star point, which is at its voltage, and from there to mv and lv."""
    mva = [own(f"sn_{side}_mva") for side in _SIDES]
    pairs = [
        _impedance(own(f"vk_{side}_percent"), own(f"vkr_{side}_percent")) / min(mva[k], mva[k - 2])
        for k, side in enumerate(_SIDES)
    ]
    legs = []
    for side, rating, share in zip(_SIDES, mva, star_impedances(*pairs), strict=True):
        iron = _magnetising(own, rating) if side == (own.raw("loss_side") or "hv") else 0
        kv, shift = (own("vn_hv_kv"), own(f"vn_{side}_kv")), own(f"shift_{side}_degree", 0)
        leg = Transformer(rating, *kv, share * rating, iron, shift)
        if own.raw("tap_side") == side:
            at_star = bool(own("tap_at_star_point", 0))
            leg = leg.tapped(own, "tap", "hv" if (side == "hv") != at_star else "lv", at_star)
        legs.append(leg)
    return legs


def _impedance(vk: float, vkr: float) -> complex:
    if abs(vkr) > abs(vk):
        raise ValueError("vkr_percent is larger than vk_percent")
    return complex(vkr, math.copysign(math.sqrt(vk**2 - vkr**2), vk)) / 100


def _magnetising(own: Element, mva: float) -> complex:
    g = own("pfe_kw", 0) / 1000 / mva
    return complex(g, -math.sqrt(max((own("i0_percent", 0) / 100) ** 2 - g**2, 0)))

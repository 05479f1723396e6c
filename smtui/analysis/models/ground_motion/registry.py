"""The ground-motion models by name. A new one is a module, its table and a row here."""

from smtui.analysis.models.ground_motion import akkar14, bindi14, bssa14, zhao06
from smtui.analysis.models.ground_motion.model import Model
from smtui.errors import UsageError

# fmt: off
MODELS = {model.name: model for model in (
    Model("bssa14", "Boore and others (2014)", bssa14.equation, "rotd50",
          {"mag": (3, 8.5), "dist": (0, 400), "vs30": (150, 1500), "z1": (0, 3)},
          uses=("region", "z1"), has_unspecified=True,
          limits={"a normal fault above Mw 7": bssa14.is_large_normal}),
    Model("akkar14", "Akkar and others (2014)", akkar14.equation, "geomean",
          {"mag": (4, 8), "dist": (0, 200), "vs30": (150, 1200), "depth": (-10, 30)}),
    Model("bindi14", "Bindi and others (2014)", bindi14.equation, "geomean",
          {"mag": (4, 7.6), "dist": (0, 300), "depth": (-10, 35)}, has_unspecified=True),
    Model("zhao06", "Zhao and others (2006)", zhao06.equation, "geomean",
          {"mag": (5, 8.3), "dist": (0, 300)}, uses=("depth", "setting"),
          limits={"a crustal source below 25 km": zhao06.is_deep_for_crust,
                  "a slab source within 40 km": zhao06.is_near_for_slab}),
)}
# fmt: on


def model_named(name: str) -> Model:
    if (model := MODELS.get(name.strip().lower())) is None:
        raise UsageError(f"there is no model '{name}'. The models are {', '.join(MODELS)}")
    return model

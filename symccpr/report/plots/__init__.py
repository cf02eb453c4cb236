"""Plots that take and return matplotlib axes."""

from importlib import import_module
from typing import Any

_MODULES = {
    "single": ("plot_potential", "plot_balance", "plot_exit", "plot_loss"),
    "chains": ("plot_wave", "plot_curve", "plot_windows"),
    "region": ("plot_region",),
    "waterfall": ("plot_waterfall",),
    "saving": ("save_figure",),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

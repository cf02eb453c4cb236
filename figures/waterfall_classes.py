"""Two classes with equal loads under receiver reservation: each approaches its own prediction as the frame grows."""

from pathlib import Path

import symccpr as sc

system = sc.read_system(Path(__file__).parent / "systems" / "reservation.toml")
loads = "0.3:0.3, 0.325:0.325, ..., 0.5:0.5"
ax = sc.plot_waterfall(sc.simulate(system, loads, slots=400, frames=1500, seed=1), intervals=False)
sc.plot_waterfall(sc.simulate(system, loads, slots=10_000, frames=50, seed=1), ax, intervals=False)
sc.save_figure(ax, "waterfall_classes.png")

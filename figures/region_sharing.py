"""Figure 2 of the paper, complete sharing, with the predicted saturated region added."""

from pathlib import Path

import symccpr as sc

system = sc.read_system(Path(__file__).parent / "systems" / "sharing.toml")
ax = sc.plot_region(sc.region(system, stages=40, windows=[2, 3, 4], digits=4))
sc.save_figure(ax, "region_sharing.pdf")
sc.save_figure(ax, "region_sharing.png")

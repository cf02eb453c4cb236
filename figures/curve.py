"""The fixed points of a chain. Its threshold is the lowest fold."""

import symccpr as sc

ax = sc.plot_curve(sc.coupled_threshold(sc.CPR("x^3"), stages=20, window=2, digits=6))
sc.save_figure(ax, "curve.png")

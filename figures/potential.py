"""Figure 1 of the paper: the potential of IRSA with three copies."""

import symccpr as sc

ax = sc.plot_potential(sc.CPR("x^3"), [0.75, 1])
sc.save_figure(ax, "potential.pdf")
sc.save_figure(ax, "potential.png")

"""The EXIT chart of IRSA with three copies, a little below G_s."""

import symccpr as sc

ax = sc.plot_exit(sc.CPR("x^3"), 0.78)
sc.save_figure(ax, "exit_chart.png")

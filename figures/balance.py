"""The balance function of IRSA with three copies."""

import symccpr as sc

ax = sc.plot_balance(sc.CPR("x^3"))
sc.save_figure(ax, "balance.png")

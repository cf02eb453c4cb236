"""Packet loss against load: a jump, a gradual start, and two error floors."""

import symccpr as sc

ax = sc.plot_loss(sc.CPR("x^3"), 1.2, label="3 copies")
sc.plot_loss(sc.CPR("x^2"), 1.2, ax, label="2 copies")
sc.plot_loss(sc.CPR("0.1x + 0.9x^3"), 1.2, ax, label="10% sent once")
sc.plot_loss(sc.CPR("x^4", "0.9 exp(-rho)"), 1.2, ax, label="4 copies, 10% erased")
sc.save_figure(ax, "loss.png")

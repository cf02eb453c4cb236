"""The paper's formulas as sympy expressions. Never imports evolution/."""

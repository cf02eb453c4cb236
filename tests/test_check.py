"""Verdicts on statements whose truth is known from elementary calculus, or from the paper where it is cited."""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp

import symccpr as sc

D = "D integer, D >= 1"
PROVED = [
    ("(a+b)^2 = a^2 + 2ab + b^2", ""),
    ("(x^2 - 1)/(x - 1) = x + 1", ""),
    ("sin(2x) = 2 sin(x) cos(x)", ""),
    ("cosh(x)^2 - sinh(x)^2 = 1", ""),
    ("log(a b) = log(a) + log(b)", "a, b > 0"),
    ("sqrt(x^2) = |x|", ""),
    ("(x^a)^b = x^(a b)", "x > 0"),
    ("sqrt(8) = 2 sqrt(2)", ""),
    ("max(a, b) + min(a, b) = a + b", ""),
    ("(n+1)! = (n+1) n!", "n nonnegative integer"),
    (r"\frac{d}{dx} x^d = d x^{d-1}", "d integer, d >= 1"),
    (r"\frac{\partial^2}{\partial x^2} e^{ax} = a^2 e^{ax}", ""),
    ("d/dx (x exp(-x)) = (1 - x) exp(-x)", ""),
    ("diff(f(x) g(x), x) = f'(x) g(x) + f(x) g'(x)", ""),
    (r"\int_0^x t e^{-t} dt = 1 - (1 + x) e^{-x}", ""),
    (r"\int_0^\infty \rho^3 e^{-\rho} d\rho = 6", ""),
    (r"\int_0^1 \frac{1}{1+x^2} dx = \frac{\pi}{4}", ""),
    (r"\int_0^1 \frac{1}{\sqrt{x}} dx = 2", ""),
    (r"\int_0^1 x^n dx = \frac{1}{n+1}", "n integer, n >= 0"),
    (r"\int_0^1 \Lambda'(x) dx = 1", ""),
    (r"\sum_{k=1}^{n} k^2 = \frac{n(n+1)(2n+1)}{6}", "n integer, n >= 0"),
    (r"\sum_{k=0}^{n} x^k = \frac{1 - x^{n+1}}{1 - x}", "0 < x < 1"),
    (r"\prod_{k=1}^{n} k = n!", "n integer, n >= 0"),
    (r"\sum_{k=1}^{n} (a_{k+1} - a_k) = a_{n+1} - a_1", ""),
    (r"\sum_{t=0}^{\infty} t e^{-\rho} \frac{\rho^t}{t!} = \rho", "rho >= 0"),
    (r"\sum_{t=0}^{\infty} x^t = \frac{1}{1-x}", "|x| < 1, -1 < x < 1"),
    ("diff(sum(exp(-rho) rho^t/t!, t, 0, D-1), rho) = -exp(-rho) rho^(D-1)/(D-1)!", f"{D}, rho >= 0"),
    ("integrate(sum(exp(-z) z^t/t!, t, 0, D-1), z, 0, x) = D - exp(-x) sum((D-t) x^t/t!, t, 0, D-1)", f"{D}, x >= 0"),
    (r"\lim_{x \to 0} \frac{\sin(x)}{x} = 1", ""),
    (r"\lim_{x \to 0} \frac{1 - e^{-x} - x}{x^2} = -\frac12", ""),
    (r"\lim_{x \to 0^+} x \ln(x) = 0", ""),
    (r"\lim_{n \to \infty} (1 - a/n)^n = e^{-a}", "a > 0"),
    (r"\lim_{x \to \infty} x^2 e^{-x} = 0", ""),
    (r"\lim_{x \to 0^+} 1/x = \infty", ""),
    ("exp(x) >= 1 + x", ""),
    ("1 - exp(-x) < x", "x > 0"),
    ("log(1 + x) <= x", "x > -1"),
    ("x^2 + y^2 >= 2 x y", ""),
    ("p (1 - p) <= 1/4", "p in [0, 1]"),
    ("x exp(-x) < 0.3679", "0 <= x <= 50"),
    ("2^n > n", "n integer, n >= 0"),
    ("(1 + x)^n >= 1 + n x", "n integer, n >= 0, x >= 0"),
    ("a^2 < b^2", "0 < a < b"),
    ("exp(pi sqrt(163)) < 262537412640768744", ""),
    ("a + b = 1", "b = 1 - a"),
    ("0 <= (x - 1)^2 = x^2 - 2x + 1 < x^2 - 2x + 2", ""),
]
REFUTED = [
    ("(a+b)^2 = a^2 + b^2", ""),
    ("f(x + y) = f(x) + f(y)", ""),
    (r"\sum_{k=1}^{n} a_k = n a_n", ""),
    ("sqrt(x^2) = x", ""),
    ("sin(x)^2 + cos(x)^2 = 1 + 1e-80", ""),
    ("sin(x)^2 + cos(x)^2 = 1 + 1e-300 x", ""),
    ("sin(x)^2 + cos(x)^2 = 1 + exp(-20000)", ""),
    ("exp(pi sqrt(163)) = 262537412640768744", ""),
    ("x^2 > 0", ""),
    ("exp(x) > 1 + x", ""),
    ("exp(x) >= 1 + x + 1e-80", ""),
    ("(x - 0.31831)^2 >= 2.5e-9", "0 <= x <= 1"),
    ("1 - 2 exp(-1e9 (x^2 - 0.5)^2) >= 0", "0 <= x <= 1"),
    ("(x^2 - 0.3)^2 + (y^2 - 0.6)^2 > 1e-8", "0 <= x <= 1, 0 <= y <= 1"),
    ("x + max(0, 1e-4 - |x^2 - 0.5|) = x", "0 <= x <= 1"),
    ("x < 1e6", "x > 0"),
    ("x exp(-x) < 0.36787", "x >= 0"),
    ("0^n = 0", "n integer, n >= 0"),
    ("sum(k, k, 1, n) = n (n + 1)/2", "n integer, n >= -5"),
    ("sum(k^2, k, 0, n) = sum(k^2, k, 0, n - 1)", "n integer, n >= 1"),
    ("2^n >= n^2", "n integer, n >= 0"),
    ("integrate(1/(1 + t^8), t, 0, x) = 0", "x > 0"),  # what sympy 1.14 says
    (r"\int_0^1 e^{-x^2} dx = 0.7468241328124270", ""),
    (r"\lim_{x \to 0} \frac{1 - \cos(x)}{x^2} = 1", ""),
    ("diff(|x|, x) = 1", "x != 0"),
    ("P_suc(a + b) = P_suc(a) P_suc(b)", "a, b > 0"),
]
UNDECIDED = [
    ("x/x = 1", "0 <= x <= 1"),
    ("1/(x - 0.3)^2 > 0", "0 <= x <= 1"),
    ("sqrt(x)^2 = x", ""),
    ("log(x) - log(x) = 0", ""),
    ("log(x^2) = 2 log(x)", ""),
    ("diff(|x|, x) = 1", "x >= 0"),
    ("diff(log(x), x) = 1/x", "x < 0"),
    (r"\int_{-1}^{1} \frac{1}{x^2} dx = -2", ""),
    (r"\int_{-1}^{1} \frac{1}{x} dx = 0", ""),
    (r"\sum_{k=0}^{\infty} x^k = \frac{1}{1-x}", "x > 1"),
    (r"\lim_{x \to 0} \frac{|x|}{x} = 1", ""),
    (r"\lim_{x \to \infty} \sin(x) = 0", ""),
    ("x = x", "x^2 < -1"),
    ("1/(sin(x)^2 + cos(x)^2 - 1) = 1/(sin(x)^2 + cos(x)^2 - 1)", ""),
]
SUPPORTED = [
    ("sum(binomial(n, k) x^k, k, 0, n) = (1 + x)^n", "n integer, n >= 0"),
    ("atan(1/2) + atan(1/3) = pi/4", ""),
]


@pytest.mark.parametrize(
    ("statement", "where", "verdict"),
    [
        (*row, verdict)
        for verdict, rows in (
            ("proved", PROVED),
            ("refuted", REFUTED),
            ("undecided", UNDECIDED),
            ("supported", SUPPORTED),
        )
        for row in rows
    ],
)
def test_verdict(statement, where, verdict):
    result = sc.check(statement, where)
    assert result.verdict == verdict, result.reason
    assert (result.counterexample is not None) == (verdict == "refuted")

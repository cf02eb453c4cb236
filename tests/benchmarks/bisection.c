/* The baseline: bisect on whether recursion (79) dies out, for x^d with D-fold ALOHA.
   Arguments: d D L w tolerance */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int degree, fold, stages, window;

static double failure(double rho) {
    double mass = 1, head = 0;
    for (int t = 1; t <= fold; t++) {
        head += mass;
        mass *= rho / t;
    }
    return 1 - head * exp(-rho);
}

static int dies_out(double load, double least_fall) {
    const int users = stages - window + 1;
    double p[users], q[users], failed[stages];
    for (int u = 0; u < users; u++) p[u] = 1;
    while (1) {
        for (int u = 0; u < users; u++) {
            q[u] = 1;
            for (int copy = 1; copy < degree; copy++) q[u] *= p[u];
        }
        for (int s = 0; s < stages; s++) {
            const int first = s < window ? 0 : s - window + 1, last = s < users ? s : users - 1;
            double arriving = 0;
            for (int u = first; u <= last; u++) arriving += q[u];
            failed[s] = failure(load * degree * arriving / window);
        }
        double fall = 0, largest = 0;
        for (int u = 0; u < users; u++) {
            double next = 0;
            for (int k = 0; k < window; k++) next += failed[u + k];
            next = next > 1e-30 ? next / window : 0; /* subnormal numbers are slow */
            fall = p[u] - next > fall ? p[u] - next : fall;
            largest = next > largest ? next : largest;
            p[u] = next;
        }
        if (largest < 1e-3 || fall < least_fall) return largest < 1e-3;
    }
}

int main(int count, char **words) {
    if (count != 6) return 2;
    degree = atoi(words[1]), fold = atoi(words[2]), stages = atoi(words[3]), window = atoi(words[4]);
    const double tolerance = atof(words[5]);
    double ends[2] = {1.2 * fold, 0}; /* unstable, stable */
    while (ends[0] - ends[1] > tolerance) {
        const double load = (ends[0] + ends[1]) / 2;
        ends[dies_out(load, tolerance / 100)] = load;
    }
    printf("%.10f\n", ends[1]);
}

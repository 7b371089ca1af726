#include "shapes.h"

const shape shapes[] = {
    {"a chain of equations", 9000, 1,
     "min sum((x[i] - c[i])^2 for i in 1..n)\n"
     "subject to\n"
     "x[i+1] == x[i] + 1 for i in 1..n-1\n"},
    {"a chain of inequalities", 6000, 1,
     "min sum((x[i] - c[i])^2 for i in 1..n)\n"
     "subject to\n"
     "x[i+1] >= x[i] for i in 1..n-1\n"},
    {"a chain of curves", 3000, 1,
     "min sum(y[i]^2 for i in 1..n) - x[n]\n"
     "subject to\n"
     "x[i+1] == x[i] - 0.1*x[i]^2 + y[i] for i in 1..n-1\n"
     "x[1] == 0\n"
     "-1 <= y[i] <= 1 for i in 1..n\n"},
    {"all different", 120, 2,
     "min sum(c[i]*x[i] for i in 1..n)\n"
     "subject to\n"
     "x[i] != x[j] for i in 1..n for j in 1..n if i < j\n"
     "1 <= x[i] <= n for i in 1..n\n"
     "integer x\n"},
    {"a dense quadratic in binaries", 250, 2,
     "min sum((r[mod(i*i + 31*i*j + 7*j, 1009)] - 0.5)*x[i]*x[j] for i in 1..n for j in 1..n)\n"
     "subject to\n"
     "binary x\n"},
    {"a dense risk under a root", 250, 2,
     "max sum(c[i]*x[i] for i in 1..n)/sqrt(sum(r[mod(i*i + 31*i*j + 7*j, 1009)]*x[i]*x[j] for i "
     "in 1..n for j in 1..n) + sum(n*x[i]^2 for i in 1..n))\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) == 1\n"
     "0 <= x[i] <= 0.1 for i in 1..n\n"},
    {"dense quadratic ratios", 150, 2,
     "min sum(sum((r[mod(i*j*k + i, 1009)] - 0.5)*x[i]*x[j] for i in 1..n for j in 1..n)/(1 + "
     "sum(r[mod(i*k, 1009)]*x[i] for i in 1..n)^2) for k in 1..3)\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) >= 2\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"a dense quadratic on a sphere, under rows", 120, 2,
     "min sum((r[mod(i*i + 31*i*j + 7*j, 1009)] - 0.5)*x[i]*x[j] for i in 1..n for j in 1..n)\n"
     "subject to\n"
     "sum(x[i]^2 for i in 1..n) == n/4\n"
     "x[i] + x[1 + mod(7*i + 11, n)] - x[1 + mod(3*i + 7, n)] <= 1 for i in 1..n\n"
     "-1 <= x[i] <= 1 for i in 1..n\n"},
    {"downside risk", 80, 2,
     "let g[t] = sum((r[mod(t*t + 31*t*i + 7*i, 1009)] - 0.48)*x[i] for i in 1..n) for t in "
     "1..4*n\n"
     "max sum(g[t] for t in 1..4*n)/sqrt(sum(min(g[t], 0)^2 for t in 1..4*n))\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) == 1\n"
     "0 <= x[i] <= 0.1 for i in 1..n\n"},
    {"two ratios over a long chain", 3000, 1,
     "max sum(c[i]*x[i] - x[i]^2 for i in 1..n)/(n + sum(y[i] for i in 1..n)) + "
     "sum(y[i] for i in 1..n)/(n + sum(c[i]*x[i] for i in 1..n))\n"
     "subject to\n"
     "y[i+1] == y[i] + x[i] - c[i] for i in 1..n-1\n"
     "0 <= x[i] <= 1 for i in 1..n\n"
     "0 <= y[i] <= 2 for i in 1..n\n"},
    {"a few of many assets", 220, 2,
     "let g[t] = sum((r[mod(t*t + 31*t*i + 7*i, 1009)] - 0.48)*x[i] for i in 1..n) for t in "
     "1..n/2\n"
     "max sum(g[t] for t in 1..n/2)/sqrt(1 + sum(min(g[t], 0)^2 for t in 1..n/2))\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) == 1\n"
     "x[i] >= 0 for i in 1..n\n"
     "x[i] <= 0.2*z[i] for i in 1..n\n"
     "sum(z[i] for i in 1..n) <= 8\n"
     "binary z\n"},
    {"least squares with no bounds", 80, 2,
     "let g[t] = sum((r[mod(t*t + 31*t*i + 7*i, 1009)] - 0.48)*x[i] for i in 1..n) for t in "
     "1..4*n\n"
     "min sum((g[t] - r[mod(t, 1009)])^2 for t in 1..4*n)\n"},
    {"a big sum under a root", 6000, 1,
     "min sqrt(sum((x[i] - c[i])^2 for i in 1..n)) + sum(c[i]*x[i] for i in 1..n)/n\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) == 1\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"a fit of few parameters", 4000, 1,
     "min sum((c[i] - a*exp(-b*i/n) - d/(1 + e*i/n))^2 for i in 1..n)\n"
     "subject to\n"
     "b >= 0\n"
     "e >= 0\n"},
    {"many poles", 3000, 1,
     "min sum(1/(x - c[i]*y - i/n)^2 for i in 1..n)\n"
     "subject to\n"
     "0 <= x <= 1\n"
     "0 <= y <= 1\n"
     "x + y <= 1.5\n"},
    {"many sparse ratios", 4000, 1,
     "max sum((x[i] + c[i])/(1 + x[1 + mod(7*i + 11, n)] + x[1 + mod(3*i + 7, n)]^2) for i in "
     "1..n)\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) <= n/3\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"many constraints on ratios", 3000, 1,
     "max sum(c[i]*x[i] for i in 1..n)\n"
     "subject to\n"
     "x[i]/(1 + x[1 + mod(7*i + 11, n)]) + x[1 + mod(3*i + 7, n)]/(2 + x[i]) <= 0.5 for i in 1..n\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"choosing sites", 150, 2,
     "max sum(1 - 1/(1 + sum(r[mod(i*i + 31*i*j + 7*j, 1009)]^4*x[i] for i in 1..n)) for j in "
     "1..n)\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) <= 10\n"
     "binary x\n"},
    {"entropy", 5000, 1,
     "min sum(x[i]*log(x[i]) + c[i]*x[i] for i in 1..n)\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) == 1\n"
     "x[i] >= 0 for i in 1..n\n"},
    {"a sparse cut", 5000, 1,
     "max sum((c[i] - 0.5)*(x[i] - x[1 + mod(7*i + 11, n)])^2 + (x[i] - x[1 + mod(31*i + 35, "
     "n)])^2 for i in 1..n)\n"
     "subject to\n"
     "binary x\n"},
    {"switched squares", 3000, 1,
     "min sum(x[i]^2 - c[i]*x[i] + 0.1*z[i] for i in 1..n)\n"
     "subject to\n"
     "x[i] <= 1000*z[i] for i in 1..n\n"
     "x[i] >= 0 for i in 1..n\n"
     "sum(z[i] for i in 1..n) <= n/9\n"
     "sum(x[i] for i in 1..n) >= n/20\n"
     "binary z\n"},
    {"assignment", 100, 2,
     "min sum(r[mod(i*i + 31*i*j + 7*j, 1009)]*x[i,j] for i in 1..n for j in 1..n)/sum(r[mod(j*j + "
     "31*j*i + 7*i, 1009)]*x[i,j] for i in 1..n for j in 1..n)\n"
     "subject to\n"
     "sum(x[i,j] for i in 1..n) == 1 for j in 1..n\n"
     "sum(x[i,j] for j in 1..n) == 1 for i in 1..n\n"
     "binary x\n"},
    {"wide rows", 8000, 1,
     "min sum((c[i] - 0.5)*x[i]^2 for i in 1..n)\n"
     "subject to\n"
     "sum(r[mod(i*i + 31*i*j + 7*j, 1009)]*x[i] for i in 1..n) <= n/9 for j in 1..5\n"
     "x[i] >= 0 for i in 1..n\n"},
    {"points kept apart", 100, 2,
     "max d\n"
     "subject to\n"
     "(x[i] - x[j])^2 + (y[i] - y[j])^2 >= d for i in 1..n for j in 1..n if i < j\n"
     "0 <= x[i] <= 1 for i in 1..n\n"
     "0 <= y[i] <= 1 for i in 1..n\n"},
    {"no limit", 5000, 1,
     "min sum(x[i]*x[i+1] - c[i]*x[i] for i in 1..n-1)\n"
     "subject to\n"
     "x[i] + x[i+1] >= 1 for i in 1..n-1\n"},
    {"a long conflict", 5000, 1,
     "min x[1]*x[2]\n"
     "subject to\n"
     "x[i+1] >= x[i] + y[i] for i in 1..n-1\n"
     "y[i] >= 1 for i in 1..n\n"
     "0 <= x[i] <= n - 2 for i in 1..n\n"},
    {"the paper's method", 100, 2,
     "min sum(sum((r[mod(i*j*k + i, 1009)] - 0.5)*x[i]*x[j] for i in 1..n for j in 1..n)/(k + "
     "sum(c[i]*x[i] for i in 1..n)) for k in 1..2)\n"
     "subject to\n"
     "0 <= x[i] <= 1 for i in 1..n\n"
     "options method = paper\n"},
    {"a root of multiplied out squares", 8000, 1,
     "min sqrt(sum(x[i]^2 - 2*c[i]*x[i] + 1 for i in 1..n)) + x[1]*x[2]\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) == 1\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"many small quadratics in integers", 3000, 1,
     "max sum(c[i]*x[i] for i in 1..n)\n"
     "subject to\n"
     "x[i]^2 + x[i]*x[1 + mod(7*i + 11, n)] + x[1 + mod(7*i + 11, n)]^2 <= 5 for i in 1..n\n"
     "0 <= x[i] <= 3 for i in 1..n\n"
     "integer x\n"},
    {"many dense ratios of few variables", 500, 1,
     "min sum(sum((r[mod(i*j*k + i, 1009)] - 0.5)*x[j]*x[k] for j in 1..8 for k in 1..8)/(1 + "
     "sum(r[mod(i*k, 1009)]*x[k] for k in 1..8)) for i in 1..n)\n"
     "subject to\n"
     "0 <= x[k] <= 1 for k in 1..8\n"},
    {"defined variables", 3000, 1,
     "min sum(y[i]^2 + t[i] for i in 1..n)\n"
     "subject to\n"
     "y[i] == a*c[i] + b^2*c[i-1] - 1 for i in 1..n\n"
     "t[i] >= abs(y[i]) for i in 1..n\n"},
    {"totals of integers", 3000, 1,
     "max sum(u[i]/(1 + u[i]) - 0.2*z[i] for i in 1..n)\n"
     "subject to\n"
     "u[i] == 3*z[i] + z[1 + mod(7*i + 11, n)] + z[1 + mod(3*i + 7, n)] for i in 1..n\n"
     "binary z\n"},
    {"slacks", 4000, 1,
     "min sum(c[i]*x[i]^2 - x[i] for i in 1..n)\n"
     "subject to\n"
     "x[i] + x[1 + mod(7*i + 11, n)] - s[i] <= 1 for i in 1..n\n"
     "s[i] >= 0 for i in 1..n\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"nested functions", 1500, 1,
     "let g[0] = x[1]\n"
     "let g[i] = sqrt(1 + g[i-1] + x[i]) for i in 1..n\n"
     "max g[n]\n"
     "subject to\n"
     "g[i] <= 1.9 for i in 1..n\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"sparse equations", 2500, 1,
     "min sum(c[i]*x[i] - y[i]^2 for i in 1..n)\n"
     "subject to\n"
     "4*x[i] - x[1 + mod(7*i + 11, n)] - x[1 + mod(31*i + 35, n)] - x[1 + mod(101*i + 105, n)] + "
     "y[i] == c[i] for i in 1..n\n"
     "0 <= y[i] <= 1 for i in 1..n\n"
     "-9 <= x[i] <= 9 for i in 1..n\n"},
    {"many jumps", 4000, 1,
     "max sum(ceil(x[i]) - x[i] for i in 1..n)\n"
     "subject to\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"one long jump", 4000, 1,
     "min sign(sum(y[i] for i in 1..n) - z) + z\n"
     "subject to\n"
     "0 <= y[i] <= 1 for i in 1..n\n"
     "0 <= z <= 1\n"},
    {"equations in large units", 4000, 1,
     "min sum(x[i] for i in 1..n)\n"
     "subject to\n"
     "0.7*x[i] + 0.3*y[i] + 0.1*z[i] == 1e10*(1 + c[i]/3) for i in 1..n\n"
     "0 <= x[i] <= 1e11 for i in 1..n\n"
     "0 <= y[i] <= 1e9 for i in 1..n\n"
     "0 <= z[i] <= 1e9 for i in 1..n\n"},
    {"many angles", 3000, 1,
     "min sum(sin(x[i]) + c[i]*cos(3*x[i]) + 1/cos(t[i]) for i in 1..n)\n"
     "subject to\n"
     "0 <= t[i] <= pi()/2 for i in 1..n\n"},
    {"common factors and opposed poles", 2000, 1,
     "min sum((x[i] - 1)/log(x[i]) + abs(x[i]) for i in 1..n)\n"
     "subject to\n"
     "2/x[i] - c[i]/x[i]^2 <= 1 for i in 1..n\n"
     "0 <= x[i] <= 2 for i in 1..n\n"},
    {"many choices", 3000, 1,
     "min sum((x[i] - c[i])^2 for i in 1..n)\n"
     "subject to\n"
     "x[i] == 0 or x[i] >= 0.5 and x[i] + x[i+1] <= 1 for i in 1..n-1\n"
     "0 <= x[i] <= 1 for i in 1..n\n"},
    {"choices with no bounds", 2000, 1,
     "max sum(c[i]*x[i] for i in 1..n)\n"
     "subject to\n"
     "x[i] + y[i] <= 1 + x[i+1] for i in 1..n-1\n"
     "x[i] == 0 or y[i] == 0 for i in 1..n-1\n"},
    {"many piecewise costs", 1500, 1,
     "min sum(c[i]*piecewise(x[i], [0, 1, 2, 3], [0, 3, 4, 8]) for i in 1..n)\n"
     "subject to\n"
     "sum(x[i] for i in 1..n) >= n\n"},
    {"piecewise costs and outputs", 1000, 1,
     "min sum(c[i]*piecewise(x[i], [0, 1, 2, 3], [0, 3, 4, 8]) for i in 1..n)\n"
     "subject to\n"
     "sum(piecewise(x[i], [0, 1, 2, 3], [0, 1, 4, 5]) for i in 1..n) >= 2*n\n"},
};

const int shape_count = sizeof shapes / sizeof *shapes;

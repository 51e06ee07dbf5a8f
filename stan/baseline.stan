// A weighted regression with group effects, and its projection to sites.
//
//   y = R beta + nu[group] + u,   u ~ N(0, sigma_u^2 / weight),   nu ~ N(0, sigma_v^2)
//   site value = G exp(R_fit beta + nu[group_fit])
//
// Priors are flat on beta and on the log precisions. With J = 0 there are no group effects.
data {
  int<lower=1> N;
  int<lower=1> P;
  int<lower=0> J;
  matrix[N, P] R;
  array[N] int<lower=0, upper=J> group;
  vector[N] y;
  vector<lower=0>[N] weight;
  real<lower=0> max_group_precision;  // a flat prior is improper towards sigma_v = 0

  int<lower=1> M;
  matrix[M, P] R_fit;
  array[M] int<lower=0, upper=J> group_fit;
  // G, in compressed sparse rows
  int<lower=1> S;
  int<lower=1> overlaps;
  vector[overlaps] G_share;
  array[overlaps] int<lower=1, upper=M> G_column;
  array[S + 1] int<lower=1> G_start;
}
transformed data {
  int K = P + J;
  matrix[N, K] W = append_col(R, rep_matrix(0, N, J));
  vector[K] is_effect = append_row(rep_vector(0, P), rep_vector(1, J));
  if (J > 0) {
    for (n in 1:N) {
      W[n, P + group[n]] = 1;
    }
  }
  matrix[K, K] WtW = crossprod(diag_pre_multiply(sqrt(weight), W));
  vector[K] Wty = W' * (weight .* y);

  // A few EM steps locate the posterior. They only choose the sampler's coordinates.
  real eta_guess = 1 / (variance(y) * mean(weight));
  real zeta_guess = 1 / variance(y);
  vector[K] centre;
  matrix[K, K] covariance;
  for (iteration in 1:20) {
    covariance = inverse_spd(add_diag(eta_guess * WtW, zeta_guess * is_effect));
    centre = covariance * (eta_guess * Wty);
    eta_guess = N / (dot_product(weight, square(y - W * centre)) + sum(covariance .* WtW));
    if (J > 0) {
      zeta_guess = J / dot_product(is_effect, square(centre) + diagonal(covariance));
    }
  }
  matrix[K, K] L = cholesky_decompose(0.5 * (covariance + covariance'));

  // Sufficient statistics: the weighted sum of squares is a quadratic in the whitened coefficients.
  real squares_at_centre = dot_product(weight, square(y - W * centre));
  vector[K] squares_slope = -2 * L' * (Wty - WtW * centre);
  matrix[K, K] squares_curvature = L' * WtW * L;
}
parameters {
  vector[K] whitened;
  real<offset=log(eta_guess), multiplier=sqrt(2.0 / N)> log_eta;
  real<upper=log(max_group_precision)> log_zeta;
}
transformed parameters {
  vector[K] coefficients = centre + L * whitened;  // beta, then nu
}
model {
  real squares = squares_at_centre
                 + dot_product(whitened, squares_slope + squares_curvature * whitened);
  target += 0.5 * (N * log_eta - exp(log_eta) * squares);
  if (J > 0) {
    target += normal_lpdf(tail(coefficients, J) | 0, exp(-0.5 * log_zeta));
  } else {
    log_zeta ~ std_normal();  // it touches nothing, but must have a proper distribution
  }
}
generated quantities {
  vector[S] site_value;
  {
    vector[M] predicted = R_fit * head(coefficients, P);
    if (J > 0) {
      predicted += tail(coefficients, J)[group_fit];
    }
    site_value = csr_matrix_times_vector(S, M, G_share, G_column, G_start, exp(predicted));
  }
}

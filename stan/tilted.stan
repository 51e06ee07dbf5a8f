// The worst case for one plan: g is proportional to exp(-f / xi) times the baseline, over the
// coefficients and both precisions.
//
// f is linear in gamma and in theta, and the two are independent, so each is sampled by itself:
// f / xi = exposure . exp(R beta + nu[group]). The baseline comes in coordinates x that make both
// precision matrices diagonal (see model/ambiguity/hierarchy.py):
//
//   (beta, nu) = basis x,   x | eta, zeta ~ N(eta pull / p, 1 / p),   p = eta share + zeta (1 - share)
data {
  int<lower=1> P;
  int<lower=1> J;
  matrix[P + J, P + J] basis;
  vector<lower=0, upper=1>[P + J] share;
  vector[P + J] pull;
  vector<lower=0>[2] shape;
  vector<lower=0>[2] rate;
  int<lower=0, upper=1> fitted;  // 1: a regression's posterior; 0: eta and zeta are gamma
  real<lower=0> max_group_precision;

  int<lower=1> M;
  matrix[M, P] R;
  array[M] int<lower=1, upper=J> group;
  vector[M] exposure;
}
transformed data {
  vector[P + J] group_share = 1 - share;
  vector[P + J] pull_squared = square(pull);
}
parameters {
  vector[P + J] z;  // x, standardised given the precisions, which removes their funnel
  real log_eta;
  real<upper=log(max_group_precision)> log_zeta;
}
model {
  real eta = exp(log_eta);
  real zeta = exp(log_zeta);
  vector[P + J] sd_x = inv_sqrt(eta * share + zeta * group_share);
  vector[P + J] coefficients = basis * (sd_x .* (eta * pull .* sd_x + z));
  vector[J] nu = tail(coefficients, J);

  z ~ std_normal();
  target += shape[1] * log_eta - rate[1] * eta + shape[2] * log_zeta - rate[2] * zeta;
  if (fitted) {
    target += sum(log(sd_x)) + 0.5 * square(eta) * dot_product(pull_squared, square(sd_x));
  }
  target += -dot_product(exposure, exp(R * head(coefficients, P) + nu[group]));
}

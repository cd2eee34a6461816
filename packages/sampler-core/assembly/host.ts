// The host's own functions, so that these kernels and the plain ones take the same branches.
export declare function exp(x: f64): f64;
export declare function log(x: f64): f64;

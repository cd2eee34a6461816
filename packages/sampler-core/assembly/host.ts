// The host's own logarithm, so that these kernels and the plain ones draw the same numbers.
export declare function log(x: f64): f64;

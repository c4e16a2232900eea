//! `fpp-units gfortran` in one word, for build tools that take no more.

fn main() {
    fpp_units::main(Some("gfortran"));
}

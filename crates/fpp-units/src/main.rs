//! The `fpp-units` program.

fn main() {
    fpp_units::main(None);
}

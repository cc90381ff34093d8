//! The `hllc` binary.

fn main() -> std::process::ExitCode {
    hllc::run_command_line()
}

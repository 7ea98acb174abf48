//! The `lemmatree` binary.

fn main() -> std::process::ExitCode {
    lemmatree::main()
}

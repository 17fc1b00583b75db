fn main() -> std::process::ExitCode {
    wirefly::main()
}

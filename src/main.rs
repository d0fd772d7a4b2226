fn main() -> std::process::ExitCode {
    br340::main()
}

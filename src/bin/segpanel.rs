fn main() -> std::process::ExitCode {
    segpanel::client_main()
}

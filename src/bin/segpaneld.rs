fn main() -> std::process::ExitCode {
    segpanel::daemon_main()
}

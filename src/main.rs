fn main() -> std::process::ExitCode {
    vdmqc::run()
}

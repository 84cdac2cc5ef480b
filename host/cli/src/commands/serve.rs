use std::io::{IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use tracing_subscriber::filter::LevelFilter;
use wasmrti_server::{Options, Server};

/// Host exercises for many tenants
///
/// Prints the server's URL, then logs to standard error: as text on a terminal, and else as lines of JSON.
#[derive(clap::Args)]
pub struct Args {
    /// The host and port to listen on; port 0 takes a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8516")]
    listen: String,
    /// The folder for the database and the exercises' files; it is made if need be
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// How many exercises run at once [default: twice the cores, and at least 4]
    #[arg(long, value_name = "N")]
    workers: Option<NonZeroUsize>,
    /// Serve HTTPS with this PEM certificate chain
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's PEM private key
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// off, error, warn, info, or debug for every request
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    log: LevelFilter,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let logger = tracing_subscriber::fmt().with_writer(std::io::stderr).with_max_level(args.log).with_target(false);
    if std::io::stderr().is_terminal() {
        logger.init()
    } else {
        logger.json().flatten_event(true).init()
    }

    let mut options = Options::new(args.listen, args.data, vec![super::work::NAME.into()]);
    options.workers = args.workers.unwrap_or(options.workers);
    options.tls = args.tls_cert.zip(args.tls_key);
    let server = Server::open(options)?;
    // A service may have no standard output.
    let _ = writeln!(std::io::stdout(), "listening on {}", server.url());
    server.run()?;
    Ok(ExitCode::SUCCESS)
}

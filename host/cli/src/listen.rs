//! The options with which `rti` and `run` open the Federate Protocol.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use wasmrti_net::{Config, Endpoint, Identity, Server, StartError};

const PASSWORD: &str = "WASMRTI_PASSWORD";

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Federate Protocol")]
pub struct Listen {
    /// Where federates connect: [tcp|tls|ws|wss://][HOST][:PORT]. Repeatable
    #[arg(long, value_name = "ADDR")]
    pub listen: Vec<Endpoint>,
    /// A file whose first line is the password that federates must present [default: $WASMRTI_PASSWORD]
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Let anyone in, even on an address other than loopback
    #[arg(long, conflicts_with = "password_file")]
    no_password: bool,
    /// The certificate chain for tls and wss, in PEM form
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// Its private key, in PEM form
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// Resign a federate whose connection stays broken for this long [default: 30s]
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    lost_after: Option<Duration>,
    /// Take a connection as broken if nothing comes on it for this long [default: 3min]
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    silence: Option<Duration>,
    /// The most federates that may be connected at once [default: 480]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_connections: Option<u32>,
}

fn read(path: &Path) -> Result<String> {
    const LARGEST: u64 = 1 << 20;
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(LARGEST + 1).read_to_end(&mut bytes));
    let size = read.with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(size as u64 <= LARGEST, "{} is larger than 1 MiB", path.display());
    // A byte-order mark overrides the guess, since Windows shells write UTF-16.
    let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
    ensure!(!malformed, "{} is not UTF-8 text", path.display());
    Ok(text.into_owned())
}

impl Listen {
    fn password(&self) -> Result<Option<String>> {
        let Some(path) = &self.password_file else {
            let set = std::env::var_os(PASSWORD).filter(|_| !self.no_password);
            return set
                .map(|password| password.into_string().ok().context("WASMRTI_PASSWORD is not Unicode"))
                .transpose();
        };
        Ok(read(path)?.split(['\r', '\n']).next().map(str::to_owned))
    }

    /// As [`Listen::config`], or `None` if there is no address.
    pub fn optional_config(&self) -> Result<Option<Config>> {
        if !self.listen.is_empty() {
            return self.config().map(Some);
        }
        ensure!(*self == Self::default(), "the options of the Federate Protocol need --listen");
        Ok(None)
    }

    /// Reads the files that the options name, and refuses what is unsafe.
    pub fn config(&self) -> Result<Config> {
        let mut config = Config::new(self.listen.iter().copied());
        (config.password, config.waive_password) = (self.password()?, self.no_password);
        if let (Some(certificates), Some(key)) = (&self.tls_cert, &self.tls_key) {
            let encrypts = self.listen.iter().any(|endpoint| endpoint.transport.is_encrypted());
            ensure!(encrypts, "--tls-cert is given, but no --listen address starts with tls:// or wss://");
            config.identity = Some(Identity::from_pem(read(certificates)?.as_bytes(), read(key)?.as_bytes())?);
        }
        let limits = &mut config.limits;
        limits.lost_after = self.lost_after.unwrap_or(limits.lost_after);
        limits.silence = self.silence.unwrap_or(limits.silence);
        limits.connections = self.max_connections.map_or(limits.connections, |most| most as usize);
        ensure!(!limits.silence.is_zero(), "--silence must be more than 0");
        match config.check() {
            Err(error @ StartError::NoPassword(_)) => {
                bail!("{error}: give --password-file or set {PASSWORD}, or waive it with --no-password")
            }
            Err(error @ StartError::NoIdentity(_)) => bail!("{error}: give --tls-cert and --tls-key"),
            checked => checked?,
        }
        Ok(config)
    }
}

/// Prints where the server listens, and from then on who joins and leaves.
pub fn announce(server: &Server, out: &mut dyn Write) {
    let _ = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).with_ansi(false).try_init();
    for endpoint in server.endpoints() {
        let exposed = !endpoint.is_loopback() && !endpoint.transport.is_encrypted();
        let _ = writeln!(out, "listening on {endpoint}{}", if exposed { " (not encrypted)" } else { "" });
    }
}

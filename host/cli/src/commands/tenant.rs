use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgMatches};
use wasmrti_server::{Quota, Quotas, TenantInfo, Tenants};

/// Manage the tenants of a server, whether or not it is running
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Add a tenant and print its token, which cannot be shown again
    Add(WithQuotas),
    /// Show the tenants, with their usage and quotas
    List {
        #[command(flatten)]
        data: Data,
        /// Print JSON, with amounts in bytes and seconds
        #[arg(long)]
        json: bool,
    },
    /// Change the quotas that are given, and keep the rest
    Set(WithQuotas),
    /// Print a new token for a tenant; the old one stops working
    Rotate(Named),
    /// Delete a tenant and all its exercises
    Remove(Named),
}

#[derive(clap::Args)]
struct Data {
    /// The server's data folder
    #[arg(long = "data", value_name = "DIR")]
    folder: PathBuf,
}

#[derive(clap::Args)]
struct Named {
    /// The tenant's name
    name: String,
    #[command(flatten)]
    data: Data,
}

#[derive(clap::Args)]
struct WithQuotas {
    #[command(flatten)]
    tenant: Named,
    #[command(flatten)]
    quotas: QuotaFlags,
}

/// A flag for each quota.
struct QuotaFlags(Vec<(Quota, u64)>);

impl clap::Args for QuotaFlags {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(Quota::ALL.iter().map(|&quota| {
            Arg::new(quota.name())
                .long(quota.name())
                .value_name("AMOUNT")
                .value_parser(move |text: &str| quota.parse(text))
                .help(format!("{} [a new tenant's: {}]", quota.meaning(), quota.show(Quotas::default().get(quota))))
                .help_heading("Quotas")
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for QuotaFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(Quota::ALL.iter().filter_map(|&quota| Some((quota, *matches.get_one(quota.name())?))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| self.0.extend(given.0))
    }
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut out = std::io::stdout();
    match args.action {
        Action::Add(WithQuotas { tenant, quotas }) => {
            writeln!(out, "{}", Tenants::create(&tenant.data.folder)?.add(&tenant.name, &quotas.0)?)?;
        }
        Action::List { data, json } => {
            let tenants = Tenants::open(&data.folder)?.list()?;
            writeln!(out, "{}", if json { serde_json::to_string_pretty(&tenants)? } else { table(&tenants) })?;
        }
        Action::Set(WithQuotas { tenant, quotas }) => {
            anyhow::ensure!(!quotas.0.is_empty(), "give a quota to change, such as `--memory 4GiB`");
            Tenants::open(&tenant.data.folder)?.set(&tenant.name, &quotas.0)?;
        }
        Action::Rotate(tenant) => writeln!(out, "{}", Tenants::open(&tenant.data.folder)?.rotate(&tenant.name)?)?,
        Action::Remove(tenant) => {
            let exercises = Tenants::open(&tenant.data.folder)?.remove(&tenant.name)?;
            writeln!(out, "removed {} and its exercises ({exercises})", tenant.name)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn table(tenants: &[TenantInfo]) -> String {
    let mut rows =
        vec![["tenant"].into_iter().chain(Quota::ALL.iter().map(|quota| quota.name())).map(String::from).collect()];
    for tenant in tenants {
        let cell = |&quota: &Quota| {
            let most = quota.show(tenant.quotas.get(quota));
            let used = match quota {
                Quota::Exercises => tenant.running,
                Quota::Queued => tenant.queued,
                Quota::Storage => tenant.stored_bytes,
                _ => return most,
            };
            format!("{} of {most}", quota.show(used))
        };
        rows.push([tenant.name.clone()].into_iter().chain(Quota::ALL.iter().map(cell)).collect::<Vec<_>>());
    }
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..=Quota::ALL.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<_> = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

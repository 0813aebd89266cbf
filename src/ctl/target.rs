//! Which bus and which display a command is for.

use clap::CommandFactory;
use clap::error::ErrorKind::ArgumentConflict;

use super::{Cli, Failure, Outcome};
use crate::client::{Bus, Client, Display, ErrorKind};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Target {
    /// Use the system bus [default: whichever bus has the daemon, trying the system bus first]
    #[arg(long, global = true)]
    system: bool,
    /// Use the session bus
    #[arg(long, global = true)]
    session: bool,
    /// The display [default: the only one, or main]
    #[arg(short, long, global = true, value_name = "NAME")]
    pub display: Option<String>,
}

impl Target {
    /// clap misses a conflict between flags on either side of the subcommand.
    pub fn check(&self) -> Result<(), clap::Error> {
        if self.system && self.session {
            let message = "'--system' cannot be used with '--session'";
            return Err(Cli::command().error(ArgumentConflict, message));
        }
        Ok(())
    }

    pub fn bus(&self) -> Bus {
        match (self.system, self.session) {
            (true, _) => Bus::System,
            (_, true) => Bus::Session,
            _ => Bus::Any,
        }
    }

    pub async fn connect(&self) -> Outcome<Client> {
        Ok(Client::connect(self.bus()).await?)
    }

    pub async fn display_on(&self, client: &Client) -> Outcome<Display> {
        let display = match &self.display {
            Some(name) => client.display(name).await,
            None => client.default_display().await,
        };
        display.map_err(|error| match error.kind() {
            ErrorKind::UnknownDisplay => {
                Failure::from(error).remedy("Choose one with `--display NAME`.")
            }
            _ => error.into(),
        })
    }

    pub async fn display(&self) -> Outcome<Display> {
        self.display_on(&self.connect().await?).await
    }

    /// Connects for a long-running command. The bus may start the daemon now, as for any command,
    /// but later calls never restart a daemon that has been stopped.
    pub async fn connect_long_running(&self) -> Outcome<Client> {
        let client = self.connect().await?;
        client.version().await?;
        Ok(client.auto_start(false))
    }
}

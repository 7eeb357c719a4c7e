//! The log, on standard error. It is off unless `FMC_LOG` names a level, such as `info`.

use std::{env, io};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

pub fn start() {
    let Some(wanted) = env::var("FMC_LOG").ok().filter(|wanted| !wanted.is_empty()) else { return };
    match wanted.parse::<LevelFilter>() {
        Ok(level) => {
            // salsa logs each query as `info`, which would bury our own lines.
            let others =
                if level >= LevelFilter::DEBUG { level } else { level.min(LevelFilter::WARN) };
            let filter = Targets::new().with_target("fmc", level).with_default(others);
            let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr);
            tracing_subscriber::registry().with(lines).with(filter).init();
        }
        Err(_) => {
            eprintln!("warning: FMC_LOG is ignored: `{wanted}` is not a level such as `info`")
        }
    }
}

//! The log, on standard error. It is off unless `FMC_LOG` names a level, such as `info`.

use std::{env, io};

use tracing::level_filters::LevelFilter;

pub fn start() {
    let Some(wanted) = env::var("FMC_LOG").ok().filter(|wanted| !wanted.is_empty()) else { return };
    match wanted.parse::<LevelFilter>() {
        Ok(level) => tracing_subscriber::fmt().with_writer(io::stderr).with_max_level(level).init(),
        Err(_) => {
            eprintln!("warning: FMC_LOG is ignored: `{wanted}` is not a level such as `info`")
        }
    }
}

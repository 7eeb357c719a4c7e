mod diagnostics;
mod files;
mod lifecycle;
mod load;
mod messages;
mod positions;
mod settings;
mod stock;

mod actions;
#[cfg(debug_assertions)]
mod cancellation;
mod deep_trees;
mod derivations;
mod diagnostics;
#[cfg(unix)]
mod disk;
mod edits;
mod every_position;
mod files;
mod formatting;
mod hover;
mod import_paths;
mod lenses;
mod lifecycle;
mod load;
mod logging;
mod messages;
mod navigation;
mod positions;
mod refresh;
mod rewrites;
mod settings;
mod tokens;
mod tower_lsp_server;
mod view;
mod writing;

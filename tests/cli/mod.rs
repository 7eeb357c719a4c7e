mod check;
mod usage;

//! Editor features, one a file.

//! From the tree of one item to a core term and its source map.

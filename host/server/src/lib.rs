//! Hosts HLA exercises for many tenants.

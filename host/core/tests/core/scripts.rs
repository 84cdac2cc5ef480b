//! Plays the scenarios on the core itself.

use crate::harness::local::Local;
use crate::harness::{SCRIPTS, play};

macro_rules! tests {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            let (name, script) = SCRIPTS.iter().find(|(name, _)| *name == stringify!($name)).unwrap();
            assert!(play(name, script, Local::create) > 0);
        })*

        #[test]
        fn every_script_is_played() {
            assert_eq!(SCRIPTS.iter().map(|(name, _)| *name).collect::<Vec<_>>(), [$(stringify!($name)),*]);
        }
    };
}
tests!(smoke time order objects advisories federation ownership regions support save faults operator hosted);

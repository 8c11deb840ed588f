//! YAML, XML and Groovy, as trees and tokens that know their places. Nothing here knows about Jenkins.

mod excerpt;
pub mod groovy;
mod respell;
pub mod sniff;
pub mod xml;
pub mod yaml;

pub use excerpt::Excerpt;

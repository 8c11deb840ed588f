//! YAML, XML and Groovy, as trees and tokens that know their places. Nothing here knows about Jenkins.

pub mod encoding;
mod excerpt;
pub mod groovy;
mod node;
mod respell;
pub mod sniff;
pub mod template;
pub mod xml;
pub mod yaml;

pub use excerpt::Excerpt;

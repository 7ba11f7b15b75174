//! The systems that come with the program.

macro_rules! systems {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../systems/", $name, ".yaml")))),*] };
}

/// The name and the file of each built-in system.
pub const BUILT_IN: [(&str, &str); 10] = systems![
    "double-integrator",
    "inverted-pendulum",
    "room-heating",
    "building",
    "anaesthesia",
    "parking",
    "van-der-pol",
    "river-crossing",
    "air3d",
    "dubins-track"
];

/// The file of a built-in system.
pub fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| *text)
}

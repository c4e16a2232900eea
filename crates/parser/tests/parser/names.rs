use fpp_units_parser::Name;
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

#[test]
fn names_ignore_case_and_are_shared_between_threads() {
    let intern = || (0..2_000).map(|n| Name::new(&format!("Name{n}"))).collect::<Vec<_>>();
    let other = std::thread::spawn(intern);
    let names = intern();
    assert_eq!(names, other.join().unwrap());
    assert_eq!(names[1_999].as_str(), "name1999");
    assert_eq!(Name::deserialize(StrDeserializer::<Error>::new("NAME7")), Ok(names[7]));
}

#[test]
fn names_are_ordered_by_their_text() {
    let (late, early) = (Name::new("zebra"), Name::new("aardvark"));
    assert!(early < late);
}

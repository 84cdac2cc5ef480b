//! The readers: every format, files as people save them, bad files and limits.

use wasmrti_fom::*;

use crate::build::*;

const CAFE_2010: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <objects><objectClass><name>HLAobjectRoot</name>
    <objectClass><name>Café</name><semantics>Serves
        coffee.</semantics>
      <attribute><name>Größe</name><dimensions><dimension>Floor</dimension></dimensions>
        <transportation>HLAbestEffort</transportation><order>TimeStamp</order></attribute>
    </objectClass>
  </objectClass></objects>
  <interactions><interactionClass><name>HLAinteractionRoot</name>
    <interactionClass><name>Pay</name><transportation>HLAreliable</transportation><order>Receive</order>
      <parameter><name>Sum</name></parameter>
    </interactionClass>
  </interactionClass></interactions>
  <dimensions><dimension><name>Floor</name><upperBound>9</upperBound><value>[2..5)</value></dimension></dimensions>
</objectModel>
"#;

const CAFE_2000: &str = r#"<?xml version="1.0"?>
<!DOCTYPE objectModel SYSTEM "absent.dtd">
<objectModel DTDversion="1516.2" name="Café">
  <objects><objectClass name="HLAobjectRoot">
    <objectClass name="Café">
      <attribute name="Größe" dimensions="Floor" transportation="HLAbestEffort" order="TimeStamp"/>
    </objectClass>
  </objectClass></objects>
  <interactions><interactionClass name="HLAinteractionRoot">
    <interactionClass name="Pay" dimensions="NA" transportation="HLAreliable" order="Receive"><parameter name="Sum"/></interactionClass>
  </interactionClass></interactions>
  <dimensions><dimension name="Floor" upperBound="9"/></dimensions>
</objectModel>"#;

const CAFE_FED: &str = ";; a comment (with a parenthesis
(FED (Federation Cafe) (FEDversion v1.3)
  (spaces (space Building (dimension Floor)))
  (objects (class ObjectRoot (attribute privilegeToDelete reliable timestamp)
    (class RTIprivate)
    (class Café (attribute Größe best_effort timestamp Building)))) ;; another
  (interactions (class InteractionRoot reliable receive
    (class Pay reliable receive (parameter Sum)))))";

#[track_caller]
fn cafe(bytes: impl AsRef<[u8]>) -> Model {
    let model = Model::new(&[Module::parse("CAFE.XML", bytes.as_ref()).unwrap()]).unwrap();
    let class = model.object_class_handle("HLAobjectRoot.Café").unwrap();
    let size = model.attribute(model.attribute_handle(class, "Größe").unwrap()).unwrap();
    assert_eq!((size.order, size.transportation), (Order::Timestamp, TransportationHandle::BEST_EFFORT));
    assert_eq!(size.dimensions, [model.dimension_handle("Floor").unwrap()]);
    let pay = model.interaction_class_handle("Pay").unwrap();
    assert_eq!(model.interaction_class(pay).unwrap().order, Order::Receive);
    assert!(model.parameter_handle(pay, "Sum").is_some());
    assert_eq!(model.counts(), Counts { object_classes: 1, attributes: 1, interaction_classes: 1, parameters: 1 });
    assert_eq!(model.warnings(), [""; 0]);
    model
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn every_format_alone_and_mixed() {
    let cafe_2025 = CAFE_2010.replace("1516-2010", "1516-2025");
    let formats = [
        (CAFE_2010, Format::Ieee2010),
        (&cafe_2025, Format::Ieee2025),
        (CAFE_2000, Format::Ieee2000),
        (CAFE_FED, Format::Fed),
    ];
    for (text, format) in formats {
        assert_eq!(cafe(text).modules()[0].format(), format);
    }
    let all = formats.map(|(text, format)| Module::parse(&format!("{format:?}"), text.as_bytes()).unwrap());
    let mixed = Model::new(&all).unwrap();
    assert_eq!(mixed.counts(), cafe(CAFE_2010).counts());
    let floor = mixed.dimension(mixed.dimension_handle("Floor").unwrap()).unwrap();
    assert_eq!((floor.upper_bound, floor.default_range), (9, Some((2, 5))));
    let class = mixed.object_class(mixed.object_class_handle("Café").unwrap()).unwrap();
    assert_eq!(class.semantics.as_deref(), Some("Serves coffee."));
}

#[test]
fn the_character_encoding_is_found_from_the_bytes() {
    for text in [CAFE_2010, CAFE_2000, CAFE_FED] {
        let marked = format!("\u{feff}{text}");
        cafe(&marked);
        cafe(latin1(text));
        let stray: &[u8] = if text.starts_with('<') { b"<!-- \xe9 -->" } else { b";; \xe9" };
        cafe([text.as_bytes(), stray].concat());
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            cafe(utf16(text, unit));
            cafe(utf16(&marked, unit));
        }
        cafe(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>());
    }
    for wrong in ["UTF-16", "ISO-8859-1", "US-ASCII", "no-such-thing"] {
        let text = CAFE_2010.replace("UTF-8", wrong);
        cafe(&text);
        cafe(latin1(&text));
    }
    let greek = [b"<?xml version='1.0' encoding='ISO-8859-7'?>".to_vec(), latin1(&xml(&object("\u{e1}", "")))].concat();
    assert!(Model::new(&[Module::parse("greek", &greek).unwrap()]).unwrap().object_class_handle("α").is_some());
}

#[test]
fn layout_makes_no_difference() {
    let clean = cafe(CAFE_2010).to_xml();
    let prefixed =
        CAFE_2010.replace('<', "<o:").replace("<o:/", "</o:").replace("<o:?", "<?").replace("xmlns", "xmlns:o");
    for text in [
        prefixed,
        format!("\n  \n{CAFE_2010}\n\n\x1a"),
        format!("<!-- licence -->\n{CAFE_2010}"),
        CAFE_2010.replace('\n', "\r\n"),
        CAFE_2010.replace('\n', "\r"),
        CAFE_2010
            .replace("<name>", "<name>\n\t \u{a0}")
            .replace("</name>", " </name>")
            .replace("</order>", " </order>"),
        CAFE_2010.replace("Café", "<![CDATA[Caf]]><!-- c -->&#233;"),
        CAFE_2010.replace("TimeStamp", "timestamp").replace("HLAbestEffort", "Best Effort"),
        CAFE_2010.replace(" xmlns=\"http://standards.ieee.org/IEEE1516-2010\"", ""),
        CAFE_2010.replace("?>", "?><!DOCTYPE objectModel [<!ENTITY sum 'Sum'>]>").replace(">Sum<", ">&sum;<"),
    ] {
        assert_eq!(cafe(&text).to_xml(), clean, "{text}");
    }
    cafe(CAFE_FED.replace('\n', "\r"));
    cafe(CAFE_FED.replace("class", "CLASS").replace("best_effort timestamp", "FED_BEST_EFFORT FED_TIMESTAMP"));
}

#[test]
fn a_bad_file_is_refused_with_its_line_and_cause() {
    for (text, said) in [
        (String::new(), "bad.xml: the file is empty"),
        ("\0asm\x01\0\0\0\0".to_owned(), "bad.xml: the file starts as UTF-16"),
        ("name = 1".to_owned(), "bad.xml: this is not a FOM module"),
        ("<html/>".to_owned(), "bad.xml:1: this is not a FOM module: its root element is <html>"),
        (CAFE_2010.replace("</objectModel>", ""), "bad.xml:15: the XML ends before </objectModel>"),
        (CAFE_2010.replace("</attribute>", "</atribute>"), "bad.xml:7: malformed XML"),
        (CAFE_2010.replace("coffee", "tea & cake"), "bad.xml:5: malformed XML: a lone \"&\""),
        (CAFE_2010.replace("TimeStamp", "Soon"), "bad.xml:7: \"Soon\" is not an order"),
        (CAFE_2010.replace("TimeStamp", "Soon").replace('\n', "\r"), "bad.xml:7: \"Soon\" is not an order"),
        (CAFE_2010.replace(">9<", ">-1<"), "bad.xml:15: \"-1\" is not an upper bound"),
        (CAFE_2010.replace("<name>Sum</name>", ""), "bad.xml:12: this parameter has no name"),
        (CAFE_2010.replace("Pay", "Pay.Late"), "bad.xml:11: the class name \"Pay.Late\" holds a dot"),
        (CAFE_2010.replace("Pay", "P\u{9b}y"), "bad.xml:11: the class name \"P\\u{9b}y\" holds a control character"),
        (CAFE_2010.replace("Pay", &"y".repeat(1025)), "longer than the limit of 1024 bytes"),
        (CAFE_FED.replace("Sum)", "Sum"), "bad.xml:2: (FED ...) is never closed"),
        (format!("{CAFE_FED})"), "bad.xml:8: this \")\" closes nothing"),
        (CAFE_FED.replace("(attribute Größe", "(atribute Größe"), "bad.xml:6: (atribute ...) cannot stand here"),
        (
            CAFE_FED.replace("timestamp Building", "timestamp Hut"),
            "bad.xml:6: the routing space \"Hut\" is not defined",
        ),
    ] {
        let refusal = refusal(&text);
        assert!(refusal.contains(said), "{refusal}");
    }
}

#[test]
fn no_cut_file_is_taken_for_a_whole_one() {
    for text in [CAFE_2010.trim_end(), CAFE_2000, CAFE_FED] {
        for end in 0..text.len() {
            refusal(&text.as_bytes()[..end]);
        }
    }
}

#[test]
fn an_external_entity_is_never_read() {
    let own_file = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let text = format!("<!DOCTYPE objectModel [<!ENTITY x SYSTEM 'file://{own_file}'>]>{}", xml(&object("&x;", "")));
    assert!(refusal(text).contains("external entities and DTDs are never read"));
}

#[test]
fn entity_expansion_is_bounded() {
    let tenfold = |n: usize| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10));
    let nested = format!("<!ENTITY e0 'ha'>{}", (1..10).map(tenfold).collect::<String>());
    let long = format!("<!ENTITY e9 '{}'>", "a".repeat(100_000));
    for (entities, uses) in [(&*nested, 1), (&long, 10_000), ("<!ENTITY e9 '&e9;'>", 1)] {
        let text = format!("<!DOCTYPE objectModel [{entities}]>{}", xml(&"&e9;".repeat(uses)));
        assert!(refusal(text).contains("entities expand beyond the limit"));
    }
}

#[test]
fn a_module_may_have_256_levels() {
    let as_xml = |levels: usize| {
        let inner = "<objectClass><name>C</name>".repeat(levels - 2)
            + "<attribute><name>a</name><dimensions><dimension>d</dimension></dimensions></attribute>"
            + &"</objectClass>".repeat(levels - 2);
        xml(&object("C", &inner))
    };
    let as_fed = |levels: usize| {
        format!(
            "(FED (objects (class ObjectRoot {} (attribute a) {})))",
            "(class C ".repeat(levels - 1),
            ")".repeat(levels - 1)
        )
    };
    for text in [&as_xml as &dyn Fn(usize) -> String, &as_fed] {
        let model = Model::new(&[Module::parse("deep", text(256).as_bytes()).unwrap()]).unwrap();
        assert_eq!(model.counts().object_classes, 255);
        assert!(Module::parse("again", model.to_xml().as_bytes()).is_ok());
        for levels in [257, 100_000] {
            assert!(refusal(text(levels)).contains("limit of 256 levels"));
        }
    }
    assert!(refusal(xml(&("<x>".repeat(100_000) + &"</x>".repeat(100_000)))).contains("limit of 256 levels"));
}

#[test]
fn a_module_may_have_64_mib() {
    let mut bytes = CAFE_FED.as_bytes().to_vec();
    bytes.resize(64 << 20, b' ');
    cafe(&bytes);
    bytes.push(b' ');
    assert!(refusal(&bytes).contains("limit of 64 MiB"));
}

#[test]
fn lists_that_the_parser_searches_are_bounded() {
    let attributes: String = (0..300).map(|n| format!(" a{n}=''")).collect();
    assert!(refusal(xml(&format!("<x{attributes}/>"))).contains("limit of 256 XML attributes"));
}

#[test]
fn a_data_type_that_is_undefined_or_unreadable_is_a_warning() {
    let body =
        object("A", &attribute("name=x dataType=Absent")) + &data_types(&[array("Odd", "HLAoctet", "some", "NA")]);
    assert_eq!(
        Model::new(&[module("a.xml", &body)]).unwrap().warnings(),
        [
            "a.xml:2: the data type \"Odd\" is left out: its cardinality \"some\" is not a count, a list of counts, \
             [min..max] or Dynamic",
            "a.xml:2: the data type Absent is not defined, so its values are plain bytes"
        ]
    );
}

#[test]
fn a_misspelt_element_is_a_warning_and_an_extension_is_not() {
    let text = "<objectModel xmlns:x='urn:tool'><objects><objectClass><name>HLAobjectRoot</name>
        <objectClass><name>A</name><x:colour/><atribute><name>lost</name></atribute>
        <attribute><name>kept</name><ordre>TimeStamp</ordre></attribute>
        </objectClass></objectClass></objects><interaction/></objectModel>";
    assert_eq!(
        Model::new(&[Module::parse("a.xml", text.as_bytes()).unwrap()]).unwrap().warnings(),
        [
            "a.xml:2: <atribute> has no meaning in <objectClass>, so it is left out",
            "a.xml:3: <ordre> has no meaning in <attribute>, so it is left out",
            "a.xml:4: <interaction> has no meaning in <objectModel>, so it is left out",
        ]
    );
}

//! Writes a merged model as one FDD, in the layout of IEEE 1516.2-2010. What only 2025 can say
//! is written with 2025's elements.

use std::fmt::{Display, Write};

use crate::declarations::DefaultRange;
use crate::merge::{Columns, Shown, Tree, UNBOUNDED};
use crate::{DataType, DimensionHandle, Model, Number, Selector, TransportationHandle};

impl Model {
    /// The FDD: all that the RTI keeps of the MIM and the modules. Orders are the FOM's own,
    /// without overrides.
    pub fn to_xml(&self) -> String {
        let mut xml = Writer { model: self, text: String::new(), depth: 1, lengths: Vec::new() };
        xml.text.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml.text.push_str("<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\">\n");
        xml.element("objects", |xml| xml.object_class(0));
        xml.element("interactions", |xml| xml.interaction_class(0));
        xml.tables();
        xml.element("dataTypes", Writer::data_types);
        xml.notes();
        xml.text + "</objectModel>\n"
    }
}

struct Writer<'a> {
    model: &'a Model,
    text: String,
    depth: usize,
    /// The lengths of lengthless arrays, each of which becomes a note.
    lengths: Vec<String>,
}

/// The indexes in `by_name`, in order of definition.
fn in_order(by_name: &std::collections::BTreeMap<String, usize>) -> Vec<usize> {
    let mut indexes: Vec<usize> = by_name.values().copied().collect();
    indexes.sort_unstable();
    indexes
}

impl<'a> Writer<'a> {
    fn line(&mut self, text: impl Display) {
        // Indenting stops early, so that deep nesting cannot multiply the size.
        let indent = 2 * self.depth.min(16);
        writeln!(self.text, "{:indent$}{text}", "").expect("a String takes all");
    }

    fn element(&mut self, tag: &str, content: impl FnOnce(&mut Self)) {
        self.line(format_args!("<{tag}>"));
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.line(format_args!("</{tag}>"));
    }

    fn leaf(&mut self, tag: &str, value: impl Display) {
        let text = value.to_string().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.line(format_args!("<{tag}>{text}</{tag}>"));
    }

    fn class_name(&mut self, tree: &Tree, index: usize) {
        self.leaf("name", tree.classes[index].path.rsplit('.').next().unwrap_or_default());
    }

    fn dimensions(&mut self, handles: impl IntoIterator<Item = DimensionHandle>) {
        let model = self.model;
        let dimensions: Vec<_> = handles.into_iter().filter_map(|handle| model.dimension(handle)).collect();
        if !dimensions.is_empty() {
            self.element("dimensions", |xml| dimensions.iter().for_each(|d| xml.leaf("dimension", &d.name)));
        }
    }

    fn delivery(&mut self, dimensions: &[DimensionHandle], transportation: TransportationHandle, columns: &Columns) {
        self.dimensions(dimensions.iter().copied());
        if let Some(transportation) = self.model.transportation(transportation) {
            self.leaf("transportation", &transportation.name);
        }
        self.leaf("order", columns.order().shown());
    }

    fn object_class(&mut self, index: usize) {
        let tables = &*self.model.0;
        let tree = &tables.merge.objects;
        let class = &tree.classes[index];
        self.element("objectClass", |xml| {
            xml.class_name(tree, index);
            for name in class.directed_interactions.keys() {
                xml.element("directedInteraction", |xml| xml.leaf("name", name));
            }
            xml.dimensions(class.inheritable.iter().copied().map(DimensionHandle));
            for member in in_order(&class.members) {
                let attribute = &tables.attributes[member];
                xml.element("attribute", |xml| {
                    xml.leaf("name", &attribute.name);
                    xml.leaf("dataType", attribute.data_type.as_deref().unwrap_or("NA"));
                    xml.delivery(&attribute.dimensions, attribute.transportation, &tree.members[member].columns);
                });
            }
            in_order(&class.children).into_iter().for_each(|child| xml.object_class(child));
        });
    }

    fn interaction_class(&mut self, index: usize) {
        let tables = &*self.model.0;
        let tree = &tables.merge.interactions;
        let (class, row) = (&tree.classes[index], &tables.interaction_classes[index]);
        self.element("interactionClass", |xml| {
            xml.class_name(tree, index);
            xml.delivery(&row.dimensions, row.transportation, &class.columns);
            for parameter in in_order(&class.members).into_iter().map(|member| &tables.parameters[member]) {
                xml.element("parameter", |xml| {
                    xml.leaf("name", &parameter.name);
                    xml.leaf("dataType", parameter.data_type.as_deref().unwrap_or("NA"));
                });
            }
            in_order(&class.children).into_iter().for_each(|child| xml.interaction_class(child));
        });
    }

    /// Writes nothing for a table without rows.
    fn table<T>(&mut self, tags: [&str; 2], rows: impl Iterator<Item = T>, columns: impl Fn(&mut Self, T)) {
        let mut rows = rows.peekable();
        if rows.peek().is_some() {
            self.element(tags[0], |xml| rows.for_each(|row| xml.element(tags[1], |xml| columns(xml, row))));
        }
    }

    fn tables(&mut self) {
        let model = self.model;
        self.table(["dimensions", "dimension"], model.dimensions(), |xml, (_, dimension)| {
            xml.leaf("name", &dimension.name);
            if dimension.upper_bound != UNBOUNDED {
                xml.leaf("upperBound", dimension.upper_bound);
            }
            let range = dimension.default_range.map(|(lower, upper)| DefaultRange::Range(lower, upper));
            xml.leaf("value", range.unwrap_or(DefaultRange::Excluded).shown());
        });
        self.table(["time", "timeStamp"], model.time_type().into_iter(), |xml, time| {
            xml.leaf("dataType", time.shown())
        });
        if !model.0.merge.tags.is_empty() {
            self.element("tags", |xml| {
                for (tag, data_type) in &model.0.merge.tags {
                    xml.element(tag, |xml| xml.leaf("dataType", &data_type.value));
                }
            });
        }
        self.table(["transportations", "transportation"], model.transportations(), |xml, (_, row)| {
            xml.leaf("name", &row.name);
            xml.leaf("reliable", row.reliable.shown());
        });
        let mut switches = model.switches().clone();
        self.element("switches", |xml| {
            for (name, enabled) in switches.flags() {
                if let Some(enabled) = enabled {
                    xml.line(format_args!("<{name} isEnabled=\"{enabled}\"/>"));
                }
            }
            if let Some(action) = switches.automatic_resign_action {
                xml.line(format_args!("<automaticResignAction resignAction=\"{action:?}\"/>"));
            }
        });
        self.table(["updateRates", "updateRate"], model.update_rates(), |xml, (name, rate)| {
            xml.leaf("name", name);
            xml.leaf("rate", rate);
        });
    }

    fn data_types(&mut self) {
        const TABLES: [[&str; 2]; 7] = [
            ["basicDataRepresentations", "basicData"],
            ["simpleDataTypes", "simpleData"],
            ["referenceDataTypes", "referenceDataType"],
            ["enumeratedDataTypes", "enumeratedData"],
            ["arrayDataTypes", "arrayData"],
            ["fixedRecordDataTypes", "fixedRecordData"],
            ["variantRecordDataTypes", "variantRecordData"],
        ];
        let table_of = |data_type: &DataType| match data_type {
            DataType::Basic(_) => 0,
            DataType::Simple { .. } => 1,
            DataType::Reference { .. } => 2,
            DataType::Enumerated(_) => 3,
            DataType::Array(_) => 4,
            DataType::FixedRecord(_) => 5,
            DataType::VariantRecord(_) => 6,
        };
        for (index, tags) in TABLES.into_iter().enumerate() {
            let rows = self.model.data_types().filter(|(_, data_type)| table_of(data_type) == index);
            self.table(tags, rows, |xml, (name, data_type)| {
                xml.leaf("name", name);
                xml.data_type(data_type);
            });
        }
    }

    fn data_type(&mut self, data_type: &'a DataType) {
        match data_type {
            DataType::Basic(basic) => {
                self.leaf("size", basic.bits);
                self.leaf("endian", if basic.little_endian { "Little" } else { "Big" });
                let encoding = match basic.number {
                    Number::Signed => "two's complement integer",
                    Number::Unsigned => "unsigned integer",
                    Number::Float => "IEEE 754 floating point",
                };
                self.leaf("encoding", encoding);
            }
            DataType::Simple { representation } => self.leaf("representation", representation),
            DataType::Reference { representation, class, attribute } => {
                self.leaf("representation", representation);
                self.leaf("referenceClass", class);
                self.leaf("referencedAttribute", attribute);
            }
            DataType::Enumerated(enumerated) => {
                self.leaf("representation", &enumerated.representation);
                for enumerator in &enumerated.enumerators {
                    self.element("enumerator", |xml| {
                        xml.leaf("name", &enumerator.name);
                        enumerator.values.iter().for_each(|value| xml.leaf("value", value));
                    });
                }
            }
            DataType::Array(array) => {
                self.leaf("dataType", &array.element);
                self.leaf("cardinality", array.cardinality);
                self.leaf("encoding", array.encoding.name());
            }
            DataType::FixedRecord(record) => {
                self.leaf("encoding", record.encoding.name());
                for field in &record.fields {
                    self.element("field", |xml| {
                        xml.leaf("name", &field.name);
                        xml.leaf("dataType", &field.data_type);
                        if let Some(length) = &field.length {
                            xml.lengths.push(length.clone());
                            let note = xml.lengths.len();
                            xml.line(format_args!("<semantics notes=\"length{note}\"/>"));
                        }
                    });
                }
            }
            DataType::VariantRecord(variant) => {
                self.leaf("discriminant", &variant.discriminant);
                self.leaf("dataType", &variant.discriminant_type);
                for alternative in &variant.alternatives {
                    self.element("alternative", |xml| {
                        let selectors: Vec<String> = alternative.selectors.iter().map(Selector::to_string).collect();
                        xml.leaf("enumerator", selectors.join(", "));
                        xml.leaf("name", if alternative.name.is_empty() { "NA" } else { &alternative.name });
                        xml.leaf("dataType", alternative.data_type.as_deref().unwrap_or("NA"));
                    });
                }
                self.leaf("encoding", variant.encoding.name());
            }
        }
    }

    fn notes(&mut self) {
        let lengths = std::mem::take(&mut self.lengths);
        self.table(["notes", "note"], (1..).zip(lengths), |xml, (note, length): (usize, String)| {
            xml.leaf("label", format_args!("length{note}"));
            xml.leaf("semantics", format_args!("RPRlengthlessArrayLength={length}"));
        });
    }
}

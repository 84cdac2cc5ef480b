//! Merges a class tree. Object and interaction classes follow the same rules.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::stated::{Origin, Source, Stated, settle};
use super::{MAX_MODEL_BYTES, Shared};
use crate::declarations::{self, INTERACTION_ROOT, Named, OBJECT_ROOT, PRIVILEGE_TO_DELETE, Properties, keyword};
use crate::{Error, Format, Order};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Kind {
    root: &'static str,
    pub member: &'static str,
}

pub(super) const OBJECTS: Kind = Kind { root: OBJECT_ROOT, member: "attribute" };
pub(super) const INTERACTIONS: Kind = Kind { root: INTERACTION_ROOT, member: "parameter" };

/// A handle is an index plus one. The root is first, and a parent comes before its children.
#[derive(Clone, Default)]
pub(crate) struct Tree {
    pub classes: Vec<Class>,
    pub members: Vec<Member>,
    path_bytes: usize,
}

#[derive(Clone)]
pub(crate) struct Class {
    pub path: String,
    pub parent: Option<usize>,
    pub children: BTreeMap<String, usize>,
    /// Those that it declares itself.
    pub members: BTreeMap<String, usize>,
    pub columns: Columns,
    /// Dimensions that its subclasses inherit, as in 2025.
    pub inheritable: BTreeSet<u32>,
    pub directed_interactions: BTreeMap<String, Origin>,
    /// Under HLAmanager, or its 1.3 forerunners.
    management: bool,
    pub origin: Origin,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub name: String,
    pub class: usize,
    pub columns: Columns,
    pub origin: Origin,
}

#[derive(Clone, Default)]
pub(crate) struct Columns {
    pub data_type: Option<Stated<String>>,
    pub order: Option<Stated<Order>>,
    pub transportation: Option<Stated<String>>,
    /// Sorted.
    pub dimensions: Option<Stated<Vec<String>>>,
    /// The first module's. Prose never conflicts.
    pub semantics: Option<Arc<str>>,
}

impl Columns {
    fn describe(&mut self, new: &Properties) {
        self.semantics = self.semantics.take().or_else(|| new.semantics.clone());
    }

    fn add(
        &mut self,
        new: &Properties,
        at: &Origin,
        shared: &mut Shared,
        owner: &dyn Fn() -> String,
    ) -> Result<(), Error> {
        let what = |column| format!("the {column} of {}", owner());
        if let Some(name) = &new.transportation {
            shared.transportations.mention(name, at);
        }
        let dimensions = new.dimensions.clone().map(|mut names| {
            for name in &names {
                shared.dimensions.mention(name, at);
            }
            names.sort();
            names.dedup();
            names
        });
        self.describe(new);
        settle(&mut self.data_type, new.data_type.clone(), at, || what("data type"))?;
        settle(&mut self.order, new.order, at, || what("order"))?;
        settle(&mut self.transportation, new.transportation.clone(), at, || what("transportation"))?;
        settle(&mut self.dimensions, dimensions, at, || what("list of dimensions"))
    }
}

impl Tree {
    pub(super) fn add(
        &mut self,
        kind: Kind,
        classes: &[declarations::Class],
        source: &Source,
        shared: &mut Shared,
    ) -> Result<(), Error> {
        let mut indexes = Vec::with_capacity(classes.len());
        for new in classes {
            let mut at = source.at(new.line);
            let index = match new.parent {
                _ if self.classes.is_empty() => self.push(kind.root.to_owned(), None, &at),
                None if is_root(kind.root, &new.name) => 0,
                // A tree without its root hangs under it.
                parent => self.child(parent.map_or(0, |parent| indexes[parent]), &new.name, &at)?,
            };
            indexes.push(index);
            let class = &mut self.classes[index];
            class.management |= class.parent == Some(0)
                && (new.name == "HLAmanager" || source.format == Format::Fed && is_management(&new.name));
            at.standard |= class.management;

            class.columns.describe(&new.properties);

            let inherited = kind == OBJECTS || source.format == Format::Ieee2025;
            if inherited {
                let names = new.properties.dimensions.iter().flatten();
                class.inheritable.extend(names.map(|name| shared.dimensions.mention(name, &at)));
            }
            if kind == INTERACTIONS {
                let properties = Properties {
                    data_type: None,
                    order: new.properties.order,
                    transportation: new.properties.transportation.clone(),
                    dimensions: new.properties.dimensions.clone().filter(|_| !inherited),
                    semantics: None,
                };
                let path = &class.path;
                class.columns.add(&properties, &at, shared, &|| format!("the interaction class {path}"))?;
            }
            for directed in &new.directed_interactions {
                class.directed_interactions.entry(directed.name.clone()).or_insert_with(|| source.at(directed.line));
            }
            for member in &new.members {
                self.add_member(kind, index, member, source, shared)?;
            }
        }
        Ok(())
    }

    fn child(&mut self, parent: usize, name: &str, at: &Origin) -> Result<usize, Error> {
        if let Some(&known) = self.classes[parent].children.get(name) {
            return Ok(known);
        }
        let path = format!("{}.{name}", self.classes[parent].path);
        self.path_bytes += path.len() + size_of::<Class>();
        if self.path_bytes > MAX_MODEL_BYTES {
            return Err(too_large(at));
        }
        let index = self.push(path, Some(parent), at);
        self.classes[parent].children.insert(name.to_owned(), index);
        Ok(index)
    }

    fn push(&mut self, path: String, parent: Option<usize>, at: &Origin) -> usize {
        self.classes.push(Class {
            path,
            parent,
            children: BTreeMap::new(),
            members: BTreeMap::new(),
            columns: Columns::default(),
            inheritable: BTreeSet::new(),
            directed_interactions: BTreeMap::new(),
            management: parent.is_some_and(|parent| self.classes[parent].management),
            origin: at.clone(),
        });
        self.classes.len() - 1
    }

    fn add_member(
        &mut self,
        kind: Kind,
        class: usize,
        new: &Named<Properties>,
        source: &Source,
        shared: &mut Shared,
    ) -> Result<(), Error> {
        let mut at = source.at(new.line);
        let management = self.classes[class].management;
        at.standard |= management;
        let privilege = kind == OBJECTS && is_privilege(&new.name) && !self.members.is_empty();
        let known = match (privilege, management) {
            (true, _) => Some(0),
            // Editions of the MOM declare some members at different levels.
            (_, true) => self.member(class, &new.name),
            // Some generators repeat in a subclass what it inherits. From another module, that is a clash.
            _ => self.member(class, &new.name).filter(|&index| {
                let member = &self.members[index];
                member.class == class || member.origin.file == at.file
            }),
        };
        if !privilege && !management && known.is_some_and(|index| self.members[index].class != class) {
            let path = &self.classes[class].path;
            shared.warnings.push(&at, &format!("{path} repeats the {} {}, which it inherits", kind.member, new.name));
        }
        let index = known.unwrap_or_else(|| {
            self.classes[class].members.insert(new.name.clone(), self.members.len());
            let columns = Columns::default();
            self.members.push(Member { name: new.name.clone(), class, columns, origin: at.clone() });
            self.members.len() - 1
        });
        let path = &self.classes[class].path;
        let columns = &mut self.members[index].columns;
        columns.add(&new.value, &at, shared, &|| format!("the {} {} of {path}", kind.member, new.name))?;
        let kept = columns.order.as_ref().map(|order| order.value);
        if privilege && new.value.order.is_some_and(|order| Some(order) != kept) {
            let message = format!("{PRIVILEGE_TO_DELETE} keeps the order that the MIM gives it");
            shared.warnings.push(&at, &message);
        }
        Ok(())
    }

    /// The member `name` that `class` declares or inherits.
    pub fn member(&self, class: usize, name: &str) -> Option<usize> {
        let mut lineage = std::iter::successors(self.classes.get(class), |class| self.classes.get(class.parent?));
        lineage.find_map(|class| class.members.get(name).copied())
    }

    /// The class at `path`, which may leave out the root.
    pub fn class(&self, path: &str) -> Option<usize> {
        let mut names = path.split('.').peekable();
        let root = &self.classes[0];
        names.next_if(|name| *name == root.path || !root.children.contains_key(*name) && is_root(&root.path, name));
        names.try_fold(0, |class, name| self.classes[class].children.get(name).copied())
    }

    /// No class may have two members of one name.
    pub(super) fn check_inherited_names(&self, kind: Kind) -> Result<(), Error> {
        for (index, member) in self.members.iter().enumerate() {
            let class = &self.classes[member.class];
            if let Some(other) = class.parent.and_then(|parent| self.member(parent, &member.name)) {
                let (first, second) = (&self.members[index.min(other)], &self.members[index.max(other)]);
                return Err(second.origin.conflict(&format!(
                    "the {} {} is declared here at {} and in {} at {}, and one class inherits from the other; \
                     remove or rename one of the two",
                    kind.member,
                    member.name,
                    self.classes[second.class].path,
                    first.origin,
                    self.classes[first.class].path,
                )));
            }
        }
        Ok(())
    }

    /// The numbers of classes and of members, without the root's and the management classes'.
    pub fn counts(&self) -> (usize, usize) {
        let own = |class: &&Class| class.path.split('.').nth(1).is_some_and(|top| !is_management(top));
        let classes = self.classes.iter().filter(own);
        classes.fold((0, 0), |(classes, members), class| (classes + 1, members + class.members.len()))
    }
}

pub(super) fn too_large(at: &Origin) -> Error {
    at.conflict("with what they inherit, the classes pass the limit of 256 MiB; use fewer or shallower classes")
}

/// Also true of the root's name in HLA 1.3, in any case.
fn is_root(root: &str, name: &str) -> bool {
    name.eq_ignore_ascii_case(root) || name.eq_ignore_ascii_case(&root["HLA".len()..])
}

fn is_management(name: &str) -> bool {
    ["HLAmanager", "Manager", "RTIprivate"].iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Each edition has its own spelling.
pub(crate) fn is_privilege(name: &str) -> bool {
    name.len() >= "privilegeToDelete".len()
        && matches!(keyword(name).trim_start_matches("hla"), "privilegetodelete" | "privilegetodeleteobject")
}

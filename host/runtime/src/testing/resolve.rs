//! From an `[[expect]]` table to a check, with every name in it looked up.

use std::fmt::Display;

use regex::{Regex, RegexBuilder};
use serde_json::Value;
use wasmrti_core::{ErrorKind, FederateHandle, LogicalTime};

use super::checks::{Check, Counted, Watch, how_often};
use super::inject;
use super::matcher::{Matcher, Topic, Who, canonical};
use crate::manifest::Key::{Index, Name};
use crate::manifest::{Count, Expect, Pattern, Time};
use crate::plan::logical_time;
use crate::text::{excerpt, nearest};
use crate::{Error, Outcome, Plan};

const EVERYONE: Who = FederateHandle(0)..=FederateHandle(u32::MAX);

/// Each kind's own key, the keys that it needs, and the others that it takes.
const KINDS: [(&str, &[&str], &[&str]); 8] = [
    ("prints", &[], &["federate", "count", "by"]),
    ("interaction", &[], &["federate", "from", "where", "tolerance", "count", "by"]),
    ("attribute", &["equals"], &["federate", "from", "object", "at", "tolerance"]),
    ("first", &["federate", "then"], &["tolerance"]),
    ("fails", &["federate"], &[]),
    ("refused", &[], &["federate", "call", "count", "by"]),
    ("outcome", &[], &[]),
    ("digest", &[], &[]),
];

struct Resolver<'a> {
    plan: &'a Plan,
    index: usize,
    expect: &'a Expect,
}

pub(super) fn check(plan: &Plan, index: usize, expect: &Expect) -> Result<(String, Check), Error> {
    let resolver = Resolver { plan, index, expect };
    resolver.check_keys()?;
    let (name, check) = resolver.check()?;
    Ok((excerpt(expect.name.as_ref().unwrap_or(&name), 300), check))
}

/// An error's ending that offers the nearest name.
pub(super) fn perhaps<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, known).map(|near| format!("; did you mean \"{near}\"?")).unwrap_or_default()
}

fn describe(pattern: &Pattern) -> String {
    let mut text = pattern.interaction.clone().or(pattern.attribute.clone()).unwrap_or_default();
    let having = pattern.having.clone().map(Value::Object);
    let parts =
        [(" of", pattern.object.clone()), (" from", pattern.from.clone()), (" with", having.map(|it| it.to_string()))];
    for (word, part) in parts.into_iter().chain([(" =", pattern.equals.as_ref().map(Value::to_string))]) {
        text.extend(part.map(|part| format!("{word} {part}")));
    }
    text
}

impl Resolver<'_> {
    fn error(&self, keys: &[&str], message: impl Display) -> Error {
        let keys: Vec<_> =
            [Name("expect"), Index(self.index)].into_iter().chain(keys.iter().map(|key| Name(key))).collect();
        self.plan.source.error(&keys, message)
    }

    fn check_keys(&self) -> Result<(), Error> {
        let expect = self.expect;
        macro_rules! stated {
            ($($field:ident)*) => { [$((stringify!($field), expect.$field.is_some()),)* ("where", expect.having.is_some())] };
        }
        let all = stated!(federate prints interaction from by count attribute object at equals tolerance first then fails refused call outcome digest);
        let stated: Vec<&str> = all.into_iter().filter(|(_, stated)| *stated).map(|(key, _)| key).collect();
        let Some((kind, needs, takes)) = KINDS.iter().find(|(kind, ..)| stated.contains(kind)) else {
            let kinds = KINDS.map(|(kind, ..)| kind).join(", ");
            return Err(self.error(&[], "this expectation checks nothing").help(format!("give one of {kinds}")));
        };
        if let Some(key) = stated.iter().find(|key| *key != kind && !needs.contains(key) && !takes.contains(key)) {
            return Err(self
                .error(&[key], format!("`{key}` does not go with `{kind}`"))
                .help("write one [[expect]] for each check"));
        }
        match needs.iter().find(|key| !stated.contains(key)) {
            Some(key) => Err(self.error(&[kind], format!("`{kind}` needs `{key}`"))),
            None => Ok(()),
        }
    }

    fn who(&self, keys: &[&str], name: Option<&String>) -> Result<Option<Who>, Error> {
        let (Some(name), plan) = (name, self.plan) else { return Ok(None) };
        let seats = || plan.seats.iter();
        let group = |seat: &&crate::plan::Seat| plan.manifest.federate[seat.group.entry].name == *name;
        let alone = seats().find(|seat| seat.name == *name).map(|seat| seat.handle);
        let injector = (name == inject::NAME && !plan.manifest.inject.is_empty())
            .then(|| FederateHandle(plan.seats.len() as u32 + 1));
        let range = alone
            .or(injector)
            .map(|handle| handle..=handle)
            .or_else(|| Some(seats().find(group)?.handle..=seats().rfind(group)?.handle));
        let missing = || {
            self.error(
                keys,
                format!("there is no federate \"{name}\"{}", perhaps(name, seats().take(1000).map(|seat| &*seat.name))),
            )
        };
        range.map(Some).ok_or_else(missing)
    }

    fn time(&self, key: &str, time: Option<Time>) -> Result<Option<LogicalTime>, Error> {
        time.map(|time| logical_time(key, time, self.plan.settings.time_type))
            .transpose()
            .map_err(|why| self.error(&[key], why))
    }

    fn regex(&self, key: &str, pattern: &str) -> Result<Regex, Error> {
        RegexBuilder::new(pattern).size_limit(4 << 20).build().map_err(|error| {
            let why = error.to_string();
            self.error(
                &[key],
                format!(
                    "this is no regular expression: {}",
                    why.lines().last().unwrap_or_default().trim_start_matches("error: ")
                ),
            )
        })
    }

    /// `within` is the key of the table that holds the pattern, unless that is the expectation itself.
    fn matcher(&self, within: &[&str], pattern: &Pattern) -> Result<Matcher, Error> {
        let (model, error) = (&self.plan.model, |key: &str, why: String| self.error(&[within, &[key]].concat(), why));
        let (topic, values) = match pattern {
            Pattern { interaction: Some(name), attribute: None, object: None, equals: None, having, .. } => {
                let class = model.find_interaction_class(name).map_err(|why| error("interaction", why))?;
                let values = having.iter().flatten().map(|(name, value)| {
                    let (handle, data_type) = inject::parameter(model, class, name)?;
                    Ok((handle, canonical(model, data_type, value).map_err(|why| format!("{name}: {why}"))?))
                });
                (Topic::Interaction(class), values.collect::<Result<_, String>>().map_err(|why| error("where", why))?)
            }
            Pattern { interaction: None, attribute: Some(path), having: None, object, equals, .. } => {
                let (class, name) =
                    path.rsplit_once('.').ok_or_else(|| error("attribute", "write Class.Attribute".into()))?;
                let class = model.find_object_class(class).map_err(|why| error("attribute", why))?;
                let (handle, data_type) =
                    inject::attribute(model, class, name).map_err(|why| error("attribute", why))?;
                let value = equals
                    .as_ref()
                    .map(|value| canonical(model, data_type, value))
                    .transpose()
                    .map_err(|why| error("equals", why))?;
                let topic = Topic::Attribute {
                    class,
                    attribute: wasmrti_core::AttributeHandle(handle),
                    object: object.clone(),
                };
                (topic, value.map(|value| (handle, value)).into_iter().collect())
            }
            _ => {
                return Err(self.error(
                    within,
                    "give `interaction`, perhaps with `where`; or `attribute`, perhaps with `object` and `equals`",
                ));
            }
        };
        let tolerance = self.expect.tolerance.unwrap_or(0.0);
        if !(tolerance >= 0.0 && tolerance.is_finite()) {
            return Err(self.error(&["tolerance"], "`tolerance` must be a finite number that is 0 or more"));
        }
        let from = self.who(&[within, &["from"]].concat(), pattern.from.as_ref())?.unwrap_or(EVERYONE);
        Ok(Matcher { topic, from, values, tolerance })
    }

    fn count(&self, name: String, what: Counted) -> Result<(String, Check), Error> {
        let expect = self.expect;
        let range = match expect.count {
            None => 1..=u64::MAX,
            Some(Count::Exactly(count)) => count..=count,
            Some(Count::Between { min, max }) => min.unwrap_or(0)..=max.unwrap_or(u64::MAX),
        };
        if range.is_empty() || range == (0..=u64::MAX) {
            return Err(self.error(
                &["count"],
                if range.is_empty() { "`min` is above `max`" } else { "every run would pass this `count`" },
            ));
        }
        let watch = Watch { who: self.who(&["federate"], expect.federate.as_ref())?, by: self.time("by", expect.by)? };
        let by = watch.by.map(|by| format!(" by time {by}")).unwrap_or_default();
        Ok((format!("{name}{}{by}", how_often(&range)), Check::Count { watch, what, range, tally: Default::default() }))
    }

    fn check(&self) -> Result<(String, Check), Error> {
        let expect = self.expect;
        let (who, subject) =
            (self.who(&["federate"], expect.federate.as_ref())?, expect.federate.as_deref().unwrap_or("someone"));
        let Expect { interaction, attribute, object, equals, having, from, .. } = expect.clone();
        let own = Pattern { interaction, attribute, object, equals, having, from };
        match expect {
            Expect { prints: Some(pattern), .. } => {
                self.count(format!("{subject} prints /{pattern}/"), Counted::Lines(self.regex("prints", pattern)?))
            }
            Expect { interaction: Some(_), .. } => {
                let name = if who.is_some() {
                    format!("{subject} receives {}", describe(&own))
                } else {
                    format!("{} is sent", describe(&own))
                };
                self.count(name, Counted::Messages(self.matcher(&[], &own)?))
            }
            Expect { attribute: Some(_), .. } => {
                let watch = Watch { who, by: self.time("at", expect.at)? };
                let when = watch.by.map_or(" at the end".to_owned(), |at| format!(" at time {at}"));
                let seer = expect.federate.as_ref().map(|name| format!("{name} sees ")).unwrap_or_default();
                Ok((
                    format!("{seer}{}{when}", describe(&own)),
                    Check::Value { watch, matcher: self.matcher(&[], &own)?, samples: Default::default() },
                ))
            }
            Expect { first: Some(first), then: Some(then), .. } => {
                let matchers = Box::new([self.matcher(&["first"], first)?, self.matcher(&["then"], then)?]);
                let name = format!("{subject} receives {} before {}", describe(first), describe(then));
                Ok((name, Check::Order { who: who.unwrap_or(EVERYONE), matchers, seen: Default::default() }))
            }
            Expect { fails: Some(pattern), .. } => Ok((
                format!("{subject} fails with /{pattern}/"),
                Check::Fails { who: who.unwrap_or(EVERYONE), pattern: self.regex("fails", pattern)? },
            )),
            Expect { refused: Some(name), call, .. } => {
                let kinds = || ErrorKind::ALL.iter().copied();
                let kind = kinds().find(|kind| kind.name().eq_ignore_ascii_case(&name.replace('-', "")));
                let unknown = || {
                    self.error(
                        &["refused"],
                        format!("there is no exception {name}{}", perhaps(name, kinds().map(ErrorKind::name))),
                    )
                };
                let (kind, service) =
                    (kind.ok_or_else(unknown)?, call.as_ref().map(|call| call.replace(['-', '_'], "")));
                if service.is_some()
                    && matches!(expect.count, Some(Count::Exactly(0) | Count::Between { min: None | Some(0), .. }))
                {
                    return Err(self
                        .error(&["call"], "with a `count` that allows none, a misspelt `call` would always pass")
                        .help("leave `call` out"));
                }
                let text =
                    format!("{subject} has {} refused with {}", call.as_deref().unwrap_or("a call"), kind.name());
                self.count(text, Counted::Refusals(kind, service))
            }
            Expect { outcome: Some(name), .. } => {
                let outcome = serde_json::from_value::<Outcome>(name.as_str().into());
                let outcome =
                    outcome.map_err(|_| self.error(&["outcome"], "`outcome` is completed, failed or stalled"))?;
                Ok((format!("the outcome is {name}"), Check::Outcome(outcome)))
            }
            _ => {
                let digest = expect.digest.clone().unwrap_or_default().to_lowercase();
                if digest.len() != 32 || !digest.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                    return Err(self.error(&["digest"], "a digest has 32 hexadecimal digits"));
                }
                Ok((format!("the digest is {digest}"), Check::Digest(digest)))
            }
        }
    }
}

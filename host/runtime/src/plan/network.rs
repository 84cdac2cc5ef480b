//! `[network]`, from names to handles.

use std::collections::BTreeMap;
use std::time::Duration;

use wasmrti_core::{FederateHandle, Link, Network};

use super::Seat;
use crate::Error;
use crate::manifest::Key::{Index, Name};
use crate::manifest::{Key, Manifest, Source, Span};
use crate::text::nearest;

const MOST_PAIRS: usize = 1 << 20;
const LONGEST: Duration = Duration::from_secs(24 * 3600);

pub(super) fn resolve(source: &Source, manifest: &Manifest, seats: &[Seat]) -> Result<Option<Network>, Error> {
    let Some(network) = &manifest.network else { return Ok(None) };
    let all = link(source, &[Name("network")], Link::default(), network.latency, network.jitter, network.loss)?;
    let mut named = BTreeMap::<&str, Vec<FederateHandle>>::new();
    for seat in seats {
        let group = &*manifest.federate[seat.group.entry].name;
        for name in ["*", group].into_iter().chain((seat.name != group).then_some(&*seat.name)) {
            named.entry(name).or_default().push(seat.handle);
        }
    }
    let (mut pairs, mut count) = (BTreeMap::new(), 0);
    for (index, stated) in network.link.iter().enumerate() {
        let table = [Name("network"), Name("link"), Index(index)];
        let ends = |key: &str, name: &str| {
            named.get(name).ok_or_else(|| {
                let keys = [&table[..], &[Name(key)]].concat();
                let error = source.error(&keys, format!("there is no federate \"{name}\""));
                let near = nearest(name, named.keys().copied());
                near.into_iter().fold(error, |error, near| error.help(format!("did you mean \"{near}\"?")))
            })
        };
        let (senders, receivers) = (ends("from", &stated.from)?, ends("to", &stated.to)?);
        count += senders.len() * receivers.len();
        if count > MOST_PAIRS {
            let error = source.error(&table, format!("the links name more than {MOST_PAIRS} pairs of federates"));
            return Err(error.help("put what most links have in [network]"));
        }
        let link = link(source, &table, all, stated.latency, stated.jitter, stated.loss)?;
        pairs.extend(senders.iter().flat_map(|&from| receivers.iter().map(move |&to| ((from, to), link))));
    }
    Ok(Some(Network { seed: manifest.federation.seed, all, pairs }))
}

fn link(
    source: &Source,
    table: &[Key<'_>],
    base: Link,
    latency: Option<Span>,
    jitter: Option<Span>,
    loss: Option<f64>,
) -> Result<Link, Error> {
    let error = |key, message: String| source.error(&[table, &[Name(key)]].concat(), message);
    let nanos = |key, span, base| match span {
        Some(Span(span)) if span > LONGEST => Err(error(key, format!("`{key}` may be at most a day"))),
        Some(Span(span)) => Ok(span.as_nanos() as u64),
        None => Ok(base),
    };
    let loss = loss.unwrap_or(base.loss);
    if !(0.0..=1.0).contains(&loss) {
        return Err(error("loss", format!("`loss` is {loss}, and must be a share from 0 to 1")));
    }
    let latency_ns = nanos("latency", latency, base.latency_ns)?;
    Ok(Link { latency_ns, jitter_ns: nanos("jitter", jitter, base.jitter_ns)?, loss })
}

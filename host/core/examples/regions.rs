//! Does the cost of region matching follow the matches, or the number of subscribers?
//!
//! 10,000 objects wander over a plane that the subscribers' regions tile, so each always matches one subscriber. The
//! same steps are timed with 100 subscribers and with 1,000. Comparing every pair would take ten times as long.
//!
//! `cargo run --release -p wasmrti-core --example regions`

use std::time::{Duration, Instant};

use wasmrti_core::*;

const OBJECTS: usize = 10_000;
const STEPS: usize = 10;
const REPEATS: usize = 5;
/// The side of one subscriber's square.
const CELL: u64 = 1000;

const FOM: &str = r#"<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <objects><objectClass name="HLAobjectRoot"><objectClass name="Unit">
    <attribute name="place" order="Receive" transportation="HLAreliable" dimensions="X Y"/>
  </objectClass></objectClass></objects>
  <dimensions><dimension name="X" upperBound="100000"/><dimension name="Y" upperBound="100000"/></dimensions>
</objectModel>"#;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn number(turn: &mut Turn, call: Call) -> Result<u64> {
    match turn.call(call)? {
        Reply::Number(number) => Ok(number),
        other => Err(format!("{other:?} is not a handle").into()),
    }
}

fn place(turn: &mut Turn, region: RegionHandle, dimensions: [DimensionHandle; 2], at: [u64; 2], side: u64) -> Result {
    for (dimension, lower) in dimensions.into_iter().zip(at) {
        turn.call(Call::SetRangeBounds { region, dimension, range: Range { lower, upper: lower + side } })?;
    }
    turn.call(Call::CommitRegionModifications { regions: vec![region] })?;
    Ok(())
}

/// Commits, gives out all callbacks, and counts the reflections among them.
fn deliver(federation: &mut Federation) -> usize {
    let (mut ready, mut reflections) = (Vec::new(), 0);
    federation.commit();
    federation.take_ready(&mut ready);
    for handle in ready {
        let mut turn = federation.begin_turn(handle);
        reflections +=
            std::iter::from_fn(|| turn.next_callback()).filter(|it| matches!(it, Callback::Message(_))).count();
        federation.end_turn(turn);
    }
    reflections
}

/// The time that all the steps take, on a grid of this many subscribers.
fn run(model: &Model, grid: [u64; 2]) -> Result<Duration> {
    let class = model.find_object_class("Unit")?;
    let attribute = model.attribute_handle(class, "place").ok_or("no attribute")?;
    let dimensions = [model.dimension_handle("X").ok_or("no X")?, model.dimension_handle("Y").ok_or("no Y")?];
    let pairs = |region| vec![AttributeRegions { attributes: vec![attribute], regions: vec![region] }];
    let create =
        |turn: &mut Turn| number(turn, Call::CreateRegion { dimensions: dimensions.to_vec() }).map(RegionHandle);

    let mut federation = Federation::new(Settings::new("regions", TimeType::Float64), model.clone());
    for cell in 0..grid[0] * grid[1] {
        let handle = federation.enroll(Seat::new(format!("cell-{cell}")))?;
        federation.seat(handle, "cell", TimePolicy::default())?;
        let mut turn = federation.begin_turn(handle);
        let region = create(&mut turn)?;
        place(&mut turn, region, dimensions, [cell % grid[0] * CELL, cell / grid[0] * CELL], CELL)?;
        let regions = pairs(region);
        turn.call(Call::SubscribeObjectClassAttributesWithRegions { class, regions, active: true, update_rate: None })?;
        federation.end_turn(turn);
    }

    let (mut rng, mut units) = (fastrand::Rng::with_seed(1), Vec::new());
    let mover = federation.enroll(Seat::new("mover"))?;
    federation.seat(mover, "mover", TimePolicy::default())?;
    let mut turn = federation.begin_turn(mover);
    turn.call(Call::PublishObjectClassAttributes { class, attributes: vec![attribute] })?;
    for _ in 0..OBJECTS {
        let (region, at) = (create(&mut turn)?, grid.map(|cells| rng.u64(..cells * CELL)));
        place(&mut turn, region, dimensions, at, 1)?;
        let object =
            number(&mut turn, Call::RegisterObjectInstanceWithRegions { class, regions: pairs(region), name: None })?;
        units.push((ObjectHandle(object), region, at));
    }
    federation.end_turn(turn);
    deliver(&mut federation);

    let start = Instant::now();
    for _ in 0..STEPS {
        let mut turn = federation.begin_turn(mover);
        for (object, region, at) in &mut units {
            *at = [0, 1].map(|axis| (at[axis] + rng.u64(..CELL / 5)) % (grid[axis] * CELL));
            place(&mut turn, *region, dimensions, *at, 1)?;
            let mut payload = Payload::default();
            payload.push(attribute.0, &at[0].to_be_bytes())?;
            turn.call(Call::UpdateAttributeValues { object: *object, payload, at: None })?;
        }
        federation.end_turn(turn);
        assert_eq!(deliver(&mut federation), OBJECTS, "each update matches one subscriber");
    }
    Ok(start.elapsed())
}

fn main() -> Result {
    let model = Model::new(&[Module::parse("regions.xml", FOM.as_bytes())?])?;
    let mut best = [Duration::MAX; 2];
    for _ in 0..REPEATS {
        best = [best[0].min(run(&model, [10, 10])?), best[1].min(run(&model, [40, 25])?)];
    }
    for (subscribers, time) in [100, 1000].into_iter().zip(best) {
        println!(
            "{subscribers:>4} subscribers: {} ns per move and update",
            time.as_nanos() / (OBJECTS * STEPS) as u128
        );
    }
    println!("ratio: {:.2} (the best of {REPEATS} runs each)", best[1].div_duration_f64(best[0]));
    Ok(())
}

//! What a server's tenants upload, honest or not. The first argument says what it does; it prints the second.

use std::hint::black_box;

use wasmrti_sdk::{Federate, Interaction, InteractionClass, Result, Rng, Rti};

#[derive(InteractionClass)]
struct Word {
    value: i64,
}

#[derive(InteractionClass)]
struct Whisper {
    value: i64,
}

/// Each word depends on the seed and on all that it has heard, in order.
struct Talker {
    mood: i64,
    whispers: bool,
}

impl Federate for Talker {
    fn step(&mut self, rti: &mut Rti) -> Result {
        println!("step {}", rti.now());
        if let Some(nap) = std::env::var("NAP_MS").ok().and_then(|nap| nap.parse().ok()) {
            std::thread::sleep(std::time::Duration::from_millis(nap));
        }
        let time = rti.earliest();
        rti.send(&Word { value: self.mood }, time)?;
        if self.whispers {
            rti.send(&Whisper { value: self.mood }, time)?;
        }
        Ok(())
    }

    fn receive_interaction(&mut self, _: &mut Rti, interaction: Interaction<'_>) -> Result {
        if let Some(Word { value }) = interaction.decode()? {
            self.mood = self.mood.wrapping_mul(31) ^ value;
        }
        Ok(())
    }
}

fn talk() -> Result {
    let mut rti = Rti::connect()?;
    rti.publish::<Word>()?;
    rti.subscribe::<Word>()?;
    let whispers = rti.publish::<Whisper>().and_then(|()| rti.subscribe::<Whisper>());
    if let Err(refusal) = &whispers {
        println!("no whispers: {refusal}");
    }
    let step = rti.lookahead().unwrap_or(1.0);
    rti.run_stepped(&mut Talker { mood: Rng::new()?.bits() as i64, whispers: whispers.is_ok() }, step)
}

fn main() -> Result {
    let mut arguments = std::env::args().skip(1);
    let (mode, text) = (arguments.next().unwrap_or_default(), arguments.next());
    text.iter().for_each(|text| println!("{text}"));
    match mode.as_str() {
        "talk" => talk(),
        "panic" => panic!("{}", text.unwrap_or_default()),
        "spin" => loop {
            black_box(());
        },
        "print" => loop {
            println!("{:-<1000}", "");
        },
        "send" => {
            let mut rti = Rti::connect()?;
            rti.publish::<Word>()?;
            loop {
                rti.send(&Word { value: 0 }, 1e9)?;
            }
        }
        "eat" => loop {
            black_box(vec![1u8; 1 << 20]).leak();
        },
        "hoard" => {
            black_box(vec![1u8; 16 << 20]).leak();
            talk()
        }
        "write" => {
            std::fs::write(format!("/out/{}", Rng::new()?.bits()), vec![1; 2 << 20]).expect("it is mounted");
            talk()
        }
        _ => panic!("there is no mode {mode:?}"),
    }
}

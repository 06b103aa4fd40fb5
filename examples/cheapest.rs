//! Lists all the cheapest ways to cover a week's shifts. The prices are in cents, far past the model's bit width.

use reach::{Goal, Settings, Spec};

const MODEL: &str = "
    enum Day { Mon, Tue, Wed, Thu }
    enum Cook { Ada, Ben, Cem, Dot }
    sig Hired in Cook {}
    fun free: Cook -> Day { Ada -> (Mon + Tue) + Ben -> (Wed + Thu) + Cem -> (Mon + Tue + Wed) + Dot -> Thu }
    fun wage: Cook -> Int { Ada -> 24050 + Ben -> 25950 + Cem -> 38000 + Dot -> 12000 }
    run { Day in Hired.free }";

fn main() -> reach::Result<()> {
    let mut settings = Settings::default();
    settings.goals.push(Goal::Minimize("sum c: Hired | c.wage".into()));
    let spec = Spec::from_text(MODEL)?.with_settings(settings)?;
    let (cheapest, hired) = (spec.enumerator(0)?, spec.sig("Hired")?);
    let optimum = cheapest.optimum()?.expect("every day has a cook");
    for scenario in cheapest.scenarios() {
        println!("{} for {} cents", scenario?.sig(hired), optimum.values[0]);
    }

    assert_eq!((optimum.values[0], cheapest.count()?.total()), (50_000, 2));
    Ok(())
}

// Who may open which rooms.
enum Clearance { Low, High }
sig Room { needs: one Clearance }
sig Team { opens: set Room }
sig Person { teams: some Team, holds: one Clearance }

fact cleared { all p: Person, r: p.teams.opens | r.needs = High implies p.holds = High }
fact staffed { all r: Room | some teams.opens.r }

run {}

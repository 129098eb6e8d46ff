-- Aborted read: b sees a change that a then takes back.
-- proof: b: saw|1|0
a: begin
b: begin
a: update stock set qty = 0 where id = 1;
b: select 'saw', * from stock;
a: rollback
b: select 'saw', * from stock;
b: commit

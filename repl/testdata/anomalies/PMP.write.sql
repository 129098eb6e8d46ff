-- b deletes every row that holds 70, and then finds one.
-- proof: b: left|1|70
a: begin
b: begin
a: update stock set qty = qty + 20;
b: delete from stock where qty = 70;
a: commit
b: select 'left', * from stock where qty = 70;
b: commit

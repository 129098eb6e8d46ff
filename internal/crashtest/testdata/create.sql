# The creation of the database itself, and its first commit.
.option creation
create btree table t
insert 1 10 into t

/** The sums over each row from which scaling.ts makes its scale. */
import { constant, define, Layout, type Value } from "./code.ts";
import { programPerHeap, ROW_GROUP } from "./products.ts";

/** A pair is strongly coupled when |A_ij A_ji| exceeds |A_ii A_jj| this many times, as in no definite matrix. */
export const STRONG = 1.7;

/** Arrays by equation. `inverse` holds 1 / |A_ii| or zero, negated for a constraint. */
export const SCALE_PLAN = new Layout(["values", "mirrorShift", "inverse", "sums", "balance", "conflicts"]);

export const scaleProgram = programPerHeap((module) => {
  const sumRow = define(module, "sumRow", (c, planAddress, groupAddress, index) => {
    const plan = SCALE_PLAN.at(planAddress), group = ROW_GROUP.at(groupAddress);
    const row = c.let(group.firstRow.plus(index)), inverses = c.let(plan.inverse), shift = c.let(plan.mirrorShift);
    const entry = c.let(group.values.item(index.times(group.length), 8));
    const mirrorBase = c.let(plan.values.item(group.rowInBlock.plus(index), 8));
    const own = c.let(inverses.item(row, 8).load("f64"));
    const zero = constant("f64", 0);
    const diagonal = c.let(own.equals(0).choose(zero, own.like(1).over(own.abs())));
    const limit = c.let(diagonal.times(STRONG));
    const [sum, inRow, inColumn] = [c.let(zero), c.let(zero), c.let(zero)], conflicts = c.let(0);
    const sweep = (isConstraint: boolean): void =>
      c.for(group.columns, group.columns.item(group.length, 4), 4, (column) => {
        const other = c.let(inverses.item(column.load("i32"), 8).load("f64"));
        const value = c.let(entry.load("f64"));
        const mirror = c.let(mirrorBase.item(column.plus(shift).load("i32"), 8).load("f64"));
        const term = c.let(value.times(other).times(mirror).abs());
        const conflict = (): void => {
          sum.add(term.times(diagonal).sqrt());
          conflicts.add(zero.below(diagonal));
        };
        const weakOr = (strong: () => void): void => c.if(limit.below(term), strong, () => sum.add(term));
        const square = (of: Value): Value => of.times(other).times(of);
        if (isConstraint) {
          c.if(zero.below(other), () => {
            sum.add(term);
            inRow.add(square(value));
            inColumn.add(square(mirror));
          }, () => weakOr(conflict));
        } else weakOr(() => c.if(zero.below(other), conflict));
        entry.add(8);
      });
    c.if(zero.below(own), () => sweep(false), () => sweep(true));
    c.store(plan.sums.item(row, 8), sum);
    c.store(plan.balance.item(row, 8), inColumn.over(inRow).sqrt().sqrt());
    c.store(plan.conflicts.item(row, 4), conflicts);
  });
  define(module, "sumRows", (c, from, to, plan) => {
    c.for(from, to, ROW_GROUP.bytes, (group) => {
      c.for(0, ROW_GROUP.at(group).rowCount, 1, (index) => c.call(sumRow, plan, group, index));
    });
  });
});

// The grid's columns. Each reads and writes one cell of a point, and knows its place in the server's problems.
import { withUnit, words } from "./dom.js";

export const blankPoint = () => ({ nominal: "", stage: "found", direction: "", member: null, readings: {}, pieces: {} });
export const readingsOf = (point) => Object.values(point.readings).flat().filter(Boolean);
export const isBlank = (point) =>
  !(point.nominal || point.value || point.uncertainty || point.k || point.dof || point.permissible_error || point.member) &&
  !readingsOf(point).length &&
  !Object.values(point.pieces).some(Boolean);

const field = (name, head, more = {}) => ({
  place: name,
  head,
  longest: 60,
  get: (point) => point[name] ?? "",
  set: (point, text) => (point[name] = text),
  ...more,
});

const reading = (column, head, index) => ({
  place: `readings.${column.input}.${index}`,
  group: withUnit(column.label, column.unit),
  head,
  // Cycles stand one to a line within the point's row, so that its result stays in sight.
  block: column.cycle ? { width: column.cycle, size: column.heads.length, index } : null,
  longest: 60,
  options: column.options,
  isChoice: Boolean(column.options),
  isObserved: () => true,
  get: (point) => point.readings[column.input]?.[index] ?? "",
  set(point, text) {
    const cells = (point.readings[column.input] ??= []);
    while (cells.length <= index) cells.push("");
    cells[index] = text;
  },
});

export const readingColumns = (column) => column.heads.map((head, index) => reading(column, head, index));

const pieces = (slot) => ({
  place: `pieces.${slot.name}`,
  group: slot.name,
  head: words.pieces,
  grows: true,
  longest: 200,
  isOptional: true,
  get: (point) => point.pieces[slot.name] ?? "",
  set: (point, text) => (point.pieces[slot.name] = text),
});

export function columnsFor(section, layout, { outside, hasMembers }) {
  const nominal = field("nominal", withUnit(words.point, section.unit), { isObserved: (point) => readingsOf(point).length > 0 });
  const typed = outside
    ? [
        section.function
          ? field("value", withUnit(words.reading, section.reading_unit))
          : field("value", withUnit(words[section.states], section.result_unit)),
        field("uncertainty", withUnit("U", section.result_unit)),
        field("k", "k", { longest: 20 }),
        field("dof", words.dof, { longest: 20, isOptional: true }),
      ]
    : [
        ...layout.columns.flatMap(readingColumns),
        ...layout.slots.filter((slot) => slot.has_pieces || section.points.some((point) => point.pieces[slot.name])).map(pieces),
      ];
  const member = field("member", words.member, { set: (point, text) => (point.member = Number(text) || null) });
  const chosen = [field("stage", words.stage), field("direction", words.direction), ...(hasMembers ? [member] : [])];
  return [
    nominal,
    ...typed,
    field("permissible_error", words.permissible_error, { longest: 200, isOptional: true }),
    ...chosen.map((column) => ({ ...column, isChoice: true, isOptional: true })),
  ];
}

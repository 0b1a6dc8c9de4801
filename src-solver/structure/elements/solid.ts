import { Jacobian } from "../../mesh/jacobian.ts";
import { referenceOf, type Sample } from "../../mesh/shape-functions.ts";
import { components } from "../../model/dataset.ts";
import { condenseTail, recoverTail } from "../../numerics/dense/small.ts";
import type { SolidSection } from "../structure.ts";
import { addIsotropic, addMassAtPoint, type Element, type Formulation, vonMises } from "./formulation.ts";

// Isoparametric solids. The brick has three incompatible modes, 1 - r², 1 - s² and 1 - t², whose gradients are taken
// with the Jacobian of the centre so that the patch test holds (Taylor, Beresford and Wilson 1976).

type Solid = Element<SolidSection>;

const MAX_SIZE = 3 * 11;
const MAX_POINTS = 8;
const jacobian = new Jacobian();
const centre = new Jacobian();
const gradients = new Float64Array(MAX_SIZE);
/** Each gradient component at all integration points, times the root of the point's volume. */
const sampled = new Float64Array(MAX_SIZE * MAX_POINTS);
const products = new Float64Array(MAX_SIZE * MAX_SIZE);
const stiffness = new Float64Array(MAX_SIZE * MAX_SIZE);
const fullMotion = new Float64Array(MAX_SIZE);
const tensor = new Float64Array(9);

const sizeOf = ({ shape, section }: Solid): number =>
  3 * shape.nodeCount + (shape.name === "hexa8" && section.incompatibleModes ? 9 : 0);

/** Fills `gradients` and returns the volume that the point stands for. `centre` must be current. */
function evaluate(element: Solid, sample: Sample): number {
  jacobian.evaluate(sample, element.points).gradients(sample.slopes, gradients);
  for (let mode = 0, p = sample.slopes.length; p < sizeOf(element); mode++) {
    const slope = (-2 * sample.at[mode] * centre.determinant) / jacobian.determinant;
    for (let i = 0; i < 3; i++) gradients[p++] = slope * centre.inverse[3 * i + mode];
  }
  return sample.weight * Math.abs(jacobian.determinant);
}

/** The integrals of all products of two gradient components. */
function integrateProducts(element: Solid, size: number): void {
  const reference = referenceOf(element.shape);
  centre.evaluate(reference.centre, element.points);
  if (reference.rule.length < MAX_POINTS) sampled.fill(0);
  for (let point = 0; point < reference.rule.length; point++) {
    const root = Math.sqrt(evaluate(element, reference.rule[point]));
    for (let p = 0; p < size; p++) sampled[MAX_POINTS * p + point] = root * gradients[p];
  }
  const s = sampled;
  for (let p = 0, a = 0; p < size; p++, a += MAX_POINTS) {
    for (let q = 0, b = 0; q <= p; q++, b += MAX_POINTS) {
      const first = s[a] * s[b] + s[a + 1] * s[b + 1] + s[a + 2] * s[b + 2] + s[a + 3] * s[b + 3];
      const second = s[a + 4] * s[b + 4] + s[a + 5] * s[b + 5] + s[a + 6] * s[b + 6] + s[a + 7] * s[b + 7];
      products[p * size + q] = first + second;
      products[q * size + p] = first + second;
    }
  }
}

/** K(ai, bj) = ∫ λ Na,i Nb,j + μ Na,j Nb,i + μ δij ∇Na·∇Nb, in the lower triangle of `stiffness`, condensed. */
function formStiffness(element: Solid): number {
  const { lame, shearModulus } = element.section;
  const size = sizeOf(element);
  integrateProducts(element, size);
  for (let a = 0; a < size; a += 3) {
    for (let b = 0; b <= a; b += 3) {
      const block = a * size + b;
      const trace = products[block] + products[block + size + 1] + products[block + 2 * size + 2];
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++)
          stiffness[block + i * size + j] =
            lame * products[block + i * size + j] + shearModulus * products[block + j * size + i];
        stiffness[block + i * size + i] += shearModulus * trace;
      }
    }
  }
  condenseTail(stiffness, size, 3 * element.shape.nodeCount);
  return size;
}

/** Needs `formStiffness` first. */
function setMotion(element: Solid, motion: Float64Array): void {
  const kept = 3 * element.shape.nodeCount;
  fullMotion.set(motion.subarray(0, kept));
  recoverTail(stiffness, sizeOf(element), kept, fullMotion);
}

/** Puts the stress at a point in `tensor`, and returns the point's volume. */
function stressAt(element: Solid, sample: Sample): number {
  const { lame, shearModulus } = element.section;
  const volume = evaluate(element, sample);
  tensor.fill(0);
  for (let p = 0, size = sizeOf(element); p < size; p += 3) {
    const swelling =
      fullMotion[p] * gradients[p] + fullMotion[p + 1] * gradients[p + 1] + fullMotion[p + 2] * gradients[p + 2];
    for (let i = 0; i < 3; i++) {
      tensor[4 * i] += lame * swelling;
      for (let j = 0; j < 3; j++)
        tensor[3 * i + j] +=
          shearModulus * (fullMotion[p + i] * gradients[p + j] + fullMotion[p + j] * gradients[p + i]);
    }
  }
  return volume;
}

const equivalentStress = (): number => vonMises(tensor[0], tensor[4], tensor[8], tensor[1], tensor[5], tensor[2]);

export const solid: Formulation<SolidSection> = {
  freedoms: 3,

  stiffness(element, out) {
    const size = formStiffness(element);
    const kept = 3 * element.shape.nodeCount;
    for (let i = 0; i < kept; i++) {
      for (let j = 0; j <= i; j++) {
        out[i * kept + j] = stiffness[i * size + j];
        out[j * kept + i] = stiffness[i * size + j];
      }
    }
  },

  mass({ shape, points, section, structure }, out) {
    out.fill(0);
    for (const sample of referenceOf(shape).rule) {
      const volume = sample.weight * Math.abs(jacobian.evaluate(sample, points).determinant);
      addMassAtPoint(out, 3, sample.values, section.density * volume, structure.consistentMass);
    }
  },

  differential(element, motion, out) {
    const count = element.shape.nodeCount;
    formStiffness(element);
    setMotion(element, motion);
    out.fill(0);
    for (const sample of referenceOf(element.shape).rule) {
      const volume = stressAt(element, sample);
      for (let a = 0; a < count; a++) {
        for (let b = 0; b < count; b++) {
          let work = 0;
          for (let i = 0; i < 3; i++)
            for (let j = 0; j < 3; j++) work += gradients[3 * a + i] * tensor[3 * i + j] * gradients[3 * b + j];
          addIsotropic(out, 3 * count, 3, a, b, volume * work);
        }
      }
    }
  },

  forces: [],
  stresses: components("pressure", "xx", "yy", "zz", "xy", "yz", "zx", "vonMises", "cornerVonMises"),

  recovery(element) {
    const reference = referenceOf(element.shape);
    formStiffness(element);
    return (motion, _forces, stresses) => {
      setMotion(element, motion);
      let peak = 0;
      for (const corner of reference.corners) {
        stressAt(element, corner);
        if (equivalentStress() > peak) peak = equivalentStress();
      }
      stressAt(element, reference.centre);
      stresses.set([tensor[0], tensor[4], tensor[8], tensor[1], tensor[5], tensor[2], equivalentStress(), peak]);
    };
  },
};

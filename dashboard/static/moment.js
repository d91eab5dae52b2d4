// A scene as it stands at one second.

import { countUpTo, interpolate } from "./helpers.js";

export function requestState(request, second) {
  if (second < request.release_s) return null;
  if (request.closed_s !== null && second >= request.closed_s) return request.outcome;
  return second > request.due_s ? "late" : "waiting";
}

export const isOpen = (request, second) => ["waiting", "late"].includes(requestState(request, second));

/** Some of it has come, and not all. */
export function isPart(request, second) {
  return request.loads[0]?.[0] <= second && ["waiting", "late", "lost"].includes(requestState(request, second));
}

/** Its people, and each good with how long it would last. That is forever if nobody uses it. */
export function siteAt(site, second, index = Math.max(0, countUpTo(site.from_s, second) - 1)) {
  const { people, units, use } = site.spells[index];
  const goods = site.goods.map((good, which) => {
    const left = Math.max(0, units[which] - use[which] * (second - site.from_s[index]));
    return { ...good, units: left, left_s: use[which] ? left / use[which] : Infinity };
  });
  const scarcest = goods.reduce((least, good) => (good.left_s < least.left_s ? good : least), { left_s: Infinity });
  return { people, goods, scarcest };
}

export const isKnown = (hazard, second) => hazard.known_s !== null && hazard.known_s <= second;

export function hazardsAt(scene, second, truth) {
  const inForce = (hazard) => hazard.from_s <= second && second < (hazard.until_s ?? Infinity);
  return scene.hazards.filter((hazard) => inForce(hazard) && (truth || isKnown(hazard, second)));
}

export const vehiclesAt = (scene, second) => scene.vehicles.filter((v) => v.seconds[0] <= second);

export function position(vehicle, second) {
  return [vehicle.lon, vehicle.lat].map((values) => interpolate(vehicle.seconds, values, second));
}

export function trail(vehicle, from, to) {
  const points = [position(vehicle, from)];
  const end = countUpTo(vehicle.seconds, to);
  for (let index = countUpTo(vehicle.seconds, from); index < end; index++) {
    points.push([vehicle.lon[index], vehicle.lat[index]]);
  }
  return [...points, position(vehicle, to)];
}

/** The second of its launch, or null while it is aboard. */
export function awaySince(drone, second) {
  const changes = countUpTo(drone.away, second);
  return changes % 2 ? drone.away[changes - 1] : null;
}

export const charge = (drone, second) => interpolate(drone.charge_s, drone.charge, second);

export function isBroken(vehicle, second) {
  return vehicle.activities.broken.some(([from, to]) => from <= second && (second < to || to === vehicle.seconds.at(-1)));
}

export const planAt = (scene, second) => scene.plans.findLast((plan) => plan.at_s <= second);

export function figure(scene, name, second) {
  return scene.service[name]?.[Math.max(0, countUpTo(scene.service.seconds, second) - 1)];
}

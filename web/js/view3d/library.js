/** three.js, which the build puts in vendor/. Its types are in library.d.ts. */
// @ts-expect-error absent before the build
export * from "../../vendor/three.module.js";
// @ts-expect-error absent before the build
export { OrbitControls } from "../../vendor/OrbitControls.js";

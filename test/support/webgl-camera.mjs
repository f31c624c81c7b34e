// Runs in the browser: the drone's camera, drawn by three.js's own renderer.
import { WebGLRenderer } from 'three';
import { DroneCamera } from '../../dist/emulator/scene/drone-camera.js';
import { OtherDrones } from '../../dist/emulator/scene/other-drones.js';
import { buildScene } from '../../dist/emulator/scene/scene.js';

export class WebGlCamera {
  #scene;
  #renderer;
  #crowd = new OtherDrones();
  #camera = new DroneCamera();
  #rgba = new Uint8Array(0);

  /** With `antialias`, edges take four samples, as ours do. Filtering and anisotropy come with the scene. */
  constructor(world, { antialias }) {
    this.#scene = buildScene(world, new Map(), { forWebGl: true }).add(this.#crowd);
    this.#renderer = new WebGLRenderer({ antialias });
  }

  /** RGBA, bottom row first. */
  draw(view, size) {
    const { width, height } = size;
    const gl = this.#renderer.getContext();
    if (gl.drawingBufferWidth !== width || gl.drawingBufferHeight !== height) {
      this.#renderer.setSize(width, height);
      this.#rgba = new Uint8Array(width * height * 4);
    }
    this.#crowd.show(view, size);
    this.#renderer.render(this.#scene, this.#camera.aim(view, size));
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, this.#rgba);
    return this.#rgba;
  }

  /** As text, which leaves the browser far faster than an array does. */
  drawBase64(view, size) {
    return btoa(Array.from(this.draw(view, size), (byte) => String.fromCharCode(byte)).join(''));
  }
}

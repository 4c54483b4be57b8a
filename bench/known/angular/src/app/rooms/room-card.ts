import { Component, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import type { Room } from './room.service';

@Component({
  selector: 'app-room-card',
  imports: [RouterLink],
  template: `
    <h2>{{ room().name }}</h2>
    <p>{{ room().seats }} seats, {{ room().equipment?.join(' and ') ?? 'no equipment' }}</p>
    <a [routerLink]="['/book', room().id]">Book {{ room().name }}</a>
  `,
  styles: `
    :host {
      display: block;
      margin: 0.5rem 0;
      padding: 0 1rem 1rem;
      background: #eff6ff;
    }
  `,
})
export class RoomCard {
  readonly room = input.required<Room>();
}

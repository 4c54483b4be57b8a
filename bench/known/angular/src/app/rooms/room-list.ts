import { Component, computed, inject, signal } from '@angular/core';
import { RoomCard } from './room-card';
import { RoomService } from './room.service';

@Component({
  selector: 'app-room-list',
  imports: [RoomCard],
  template: `
    <p><button (click)="addPerson()">For {{ people() }} or more</button></p>
    @for (room of largeEnough(); track room.id) {
      <app-room-card [room]="room" />
    } @empty {
      <p>No room is that large.</p>
    }
  `,
})
export class RoomList {
  private readonly rooms = inject(RoomService).rooms;
  protected readonly people = signal(1);
  protected readonly largeEnough = computed(() =>
    this.rooms().filter(({ seats }) => seats >= this.people()),
  );

  protected addPerson(): void {
    this.people.update((people) => people + 1);
  }
}
